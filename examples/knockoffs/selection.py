import numpy as np

from simstudy.methods import Discoveries


def regression(rng, effect: float, n: int = 300, d: int = 60, signals: int = 20):
    sigma = 0.3 ** abs(np.subtract.outer(np.arange(d), np.arange(d)))
    x = rng.multivariate_normal(np.zeros(d), sigma, n, method="cholesky")
    beta = effect * rng.choice([-1, 1], d) * (rng.permutation(d) < signals)
    return {"truth": beta != 0, "X": x, "y": rng.normal(x @ beta), "sigma": sigma, "beta": beta}


def knockoffs(X, y, sigma, alpha, rng):
    """Run knockoff+ with Gaussian model-X knockoffs and the lasso (Candès et al. 2018)."""
    (n, d), s = X.shape, min(1, 1.9 * np.linalg.eigvalsh(sigma)[0])
    shift = s * np.linalg.inv(sigma)
    noise = rng.normal(size=(n, d)) @ np.linalg.cholesky(s * (2 * np.eye(d) - shift)).T
    both, b = np.c_[X, X - X @ shift + noise], np.zeros(2 * d)
    step = 1 / np.linalg.norm(both, 2) ** 2
    for _ in range(200):  # proximal gradient steps, with the penalty √n
        b += step * both.T @ (y - both @ b)
        b = np.sign(b) * np.maximum(abs(b) - step * np.sqrt(n), 0)
    w = abs(b[:d]) - abs(b[d:])
    cuts = [t for t in abs(w[w != 0]) if 1 + (w <= -t).sum() <= alpha * (w >= t).sum()]
    return Discoveries(w >= min(cuts, default=np.inf), fitted={"beta": b[:d]})
