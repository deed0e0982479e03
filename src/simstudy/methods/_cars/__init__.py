"""CARS, with its statistic and its oracle."""
