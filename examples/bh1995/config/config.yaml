studies: [bh1995]
