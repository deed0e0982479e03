# Which studies `simstudy run` runs. `simstudy list` shows the built-in ones, which may be named too.
studies: [my_study]
