studies: [selection]
