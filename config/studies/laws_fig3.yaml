extends: bases/laws_line.yaml
title: Triangles of signal on a line
parameters: {shape: triangles}
variables:
  figure: 3
  caption: >-
    FDR and power on a line of 5000 sites with four triangles of signal. Top: the signal strength
    varies. Bottom: the signal rate at the peaks varies, at μ = 2.5.
