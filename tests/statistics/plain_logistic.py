"""Voxel-wise logistic regression as R's glm does it, one voxel at a time."""

import numpy as np
from scipy.special import expit, logit


def wald_z(x, design):
    mean = (x + 0.5) / 2
    predictor, previous = logit(mean), np.inf
    for _ in range(25):
        root = np.sqrt(mean * (1 - mean))
        weighted = design * root[:, None]
        coefficients = np.linalg.lstsq(weighted, predictor * root + (x - mean) / root)[0]
        predictor = design @ coefficients
        mean = expit(np.where(abs(predictor) > 30, np.sign(predictor) * 52 * np.log(2), predictor))
        deviance = -2 * np.log(np.where(x, mean, 1 - mean)).sum()
        if abs(deviance - previous) < 1e-8 * (deviance + 0.1):
            break
        previous = deviance
    return coefficients[1] / np.linalg.norm(np.linalg.pinv(weighted)[1])


def designs(lesions, score):
    """Yield each voxel's response and design. Every voxel must vary."""
    sizes = lesions.sum(axis=1)
    for x in lesions.T.astype(float):
        size = logit((sizes - x) / (lesions.shape[1] - 1))
        yield x, np.column_stack([np.ones(x.size), score, size])
