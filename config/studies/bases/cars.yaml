# What the CARS paper's Figures 2, 3, 6 and 7 share.
paper: cars
generator: mean_blocks
variables:
  density: regular
  # The figures presumably came from the authors' package, and the text gives no cuts for screening.
  readings:
    cars: cars_package
    uncorrelated_screening: [screening_signed, screening_short]
  drawn: [cars, cars_package, cars_oracle, bh, adaptive_z, uncorrelated_screening]
  in_the_paper: [cars, cars_oracle, bh, adaptive_z, uncorrelated_screening]
replicates: {smoke: 2, quick: 100, paper: 500}
methods:
  cars: {options: {density: "${density}"}}
  cars_package: {options: {density: "${density}"}}
  cars_oracle:
  bh:
  adaptive_z:
  uncorrelated_screening:
  screening_signed:
  screening_short:  # √(ln m) is 2.92
    use: uncorrelated_screening
    label: Screening, cuts up to 3
    options: {cuts: [0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1, 2.4, 2.7, 3]}
  # No reading of the text, which searches. It shows how much of an excess the search causes.
  screening_fixed: {use: uncorrelated_screening, label: "Screening, one cut at 3", options: {cuts: 3}}
