"""A solution to each assignment, as a student might write it. This file is not in the wheel."""

import jupytext

from hawkeslab.teaching.cells import tagged

SEARCH = """
def loss(x):
    return -my_log_likelihood(*record, np.exp(x))


found = optimize.minimize(loss, np.log(start), method="BFGS")
estimate = np.exp(found.x)
check(estimate, keys.estimate)
"""

KNOWN_NEWS = [
    """
def past_sums(times, beta):
    sums = np.zeros(len(times))
    for i, fading in enumerate(np.exp(-beta * np.diff(times)), start=1):
        sums[i] = (sums[i - 1] + 1) * fading
    return sums


def my_compensator(times, T, news, theta):
    base, height, decay, alpha, beta = theta
    t = np.append(times, T)
    since_news = np.maximum(t - news, 0)
    from_shock = height * decay * (1 - np.exp(-since_news / decay))
    return base * t + from_shock + alpha * (np.arange(len(t)) - past_sums(t, beta))


check(my_compensator, keys.compensator)
""",
    """
def shock_and_intensity(times, news, theta):
    base, height, decay, alpha, beta = theta
    shock = (times > news) * height * np.exp(-np.abs(times - news) / decay)
    return shock, base + shock + alpha * beta * past_sums(times, beta)


def my_log_likelihood(times, T, news, theta):
    _, intensity = shock_and_intensity(times, news, theta)
    return np.log(intensity).sum() - my_compensator(times, T, news, theta)[-1]


check(my_log_likelihood, keys.log_likelihood)
""",
    f"record = times, T, news\nstart = [0.05, 1, 300, 0.5, 1]\n{SEARCH}",
    """
def my_news_shares(times, T, news, theta):
    base, height, decay, alpha, beta = theta
    shock, intensity = shock_and_intensity(times, news, theta)
    shares = np.zeros(len(times))
    inherited = 0.0
    for i, gap in enumerate(np.diff(times, prepend=0)):
        inherited *= np.exp(-beta * gap)
        shares[i] = (shock[i] + inherited) / intensity[i]
        inherited += alpha * beta * shares[i]
    return shares


check(my_news_shares, keys.news_shares)
""",
]

MISSING_SHOCKS = [
    """
def my_b_value(times, sizes, lasts):
    edge = 0.75 * np.log10(np.maximum(lasts / times[1:], 1))
    return 1 / (np.log(10) * np.mean(sizes[1:] - edge))


check(my_b_value, keys.b_value)
""",
    """
def area(start, end, c, p):
    return ((start + c) ** (1 - p) - (end + c) ** (1 - p)) / (p - 1)


def my_log_likelihood(times, sizes, T, lasts, theta):
    K, c, p, gamma, b = theta
    weights = K * np.exp(gamma * sizes)
    later, earlier = np.tril_indices(len(times), -1)
    kernels = weights[earlier] * (times[later] - times[earlier] + c) ** -p
    intensity = np.bincount(later, kernels)[1:]
    density = b * np.log(10) * 10 ** (-b * sizes[1:])

    split = np.maximum(lasts - times, 0)
    width = np.log((split + c) / c) / 200
    shifted_age = c * np.exp(np.outer(np.arange(200) + 0.5, width))
    q = ((times + shifted_age - c) / lasts) ** (0.75 * b)
    early = (q * shifted_age ** (1 - p) * width).sum(axis=0)
    return np.log(intensity * density).sum() - weights @ (early + area(split, T - times, c, p))


check(my_log_likelihood, keys.log_likelihood)
""",
    "record = times, sizes, T, lasts\n"
    f"start = [0.01, 0.01, 1.2, 1.5, my_b_value(times, sizes, lasts)]\n{SEARCH}",
    """
def my_forecast(times, sizes, T, theta, size):
    K, c, p, gamma, b = theta
    children = K * np.exp(gamma * sizes) @ area(T - times, T + 1 - times, c, p)
    return 1 - np.exp(-children * 10 ** (-b * size))


check(my_forecast, keys.forecast)
""",
]

SOLUTIONS = {"known_news": KNOWN_NEWS, "missing_shocks": MISSING_SHOCKS}


def solved(text, topic):
    """The notebook with this text, with a solution in place of each starter."""
    notebook = jupytext.reads(text, fmt="ipynb")
    exercises = [cell for cell in notebook.cells if tagged(cell, "exercise")]
    for cell, solution in zip(exercises, SOLUTIONS[topic], strict=True):
        cell.source = solution
    return notebook
