"""The projection in plain float64 NumPy. It shares no code with the kernel, which is held to it."""

import numpy as np


def expected_recruits(curves, index, ssb):
    """For curves `index` [replicate] at `ssb` [rule, replicate]."""
    a, b, c = curves.parameters[index, :3].T
    shapes = [a * ssb * np.exp(-b * ssb), a * ssb / (1 + b * ssb), a * np.minimum(ssb, b)]
    if curves.models.max() > 2:
        shapes.append(a * ssb / (1 + (b * ssb) ** np.where(curves.models[index] == 3, c, 1)))
        shapes.append(a / 2 * (ssb + np.hypot(b, c / 2) - np.hypot(ssb - b, c / 2)))
    return np.minimum(np.choose(curves.models[index], shapes), curves.cap[index])


def project(biology, curves, lag, future, target, trigger, start_recruits, kept, spawning_f="current"):
    """SSB, landings, catch, recruits and F, each [rule, replicate, year], in the last `kept` years."""
    replicates, years = future.curve.shape
    sums, per_recruit = biology.per_recruit(target)
    n = np.repeat(start_recruits * per_recruit[:, None, :], replicates, axis=1)
    f = np.repeat(target[:, None], replicates, axis=1)
    history = [np.repeat(start_recruits * sums[0][:, None], replicates, axis=1)] * lag
    record = []
    shares = np.array([group.share for group in biology.groups] or [1])
    # A view of the same numbers, with an axis of groups before that of ages.
    grouped = n.reshape(*n.shape[:2], shares.size, -1)
    for year in range(years):
        b, s = future.biology_year[:, year], future.selectivity_year[:, year]
        selectivity, m = biology.selectivity[s], biology.m[b] + future.extra_m[:, year, None]

        def spawners(f, b=b, selectivity=selectivity, m=m):
            z = f[..., None] * selectivity * biology.f_before_spawning[b] + m * biology.m_before_spawning[b]
            return (n * np.exp(-z) * biology.maturity[b] * biology.stock_weight[b]).sum(axis=2)

        def recruit(ssb, year=year):
            if year > 0:
                born = expected_recruits(curves, future.curve[:, year], ssb) * future.recruitment[:, year]
                grouped[..., 0] = born[..., None] * shares

        if lag > 0:
            recruit(history[-lag])
        cut = np.minimum(1, spawners(f) * future.ssb_error[:, year] / trigger) if trigger else 1
        previous, f = f, target[:, None] * cut * future.f_error[:, year]
        history.append(spawners(previous if spawning_f == "previous" else f))
        if lag == 0:
            recruit(history[-1])
        f_at_age = f[..., None] * selectivity
        survivors = n * np.exp(-f_at_age - m)
        if year >= years - kept:
            caught = f_at_age / (f_at_age + m) * (n - survivors)
            landings = (caught * biology.landed_fraction[s] * biology.landings_weight[b]).sum(axis=2)
            catch = (caught * biology.catch_weight[b]).sum(axis=2)
            excess, fall = biology.catch_trend
            factor = 1 + np.clip(excess - fall * f, -abs(excess), abs(excess))
            record.append([history[-1], landings * factor, catch * factor, grouped[..., 0].sum(axis=2), f])
        survivors = survivors.reshape(grouped.shape)
        grouped[..., 1:] = survivors[..., :-1]
        if biology.plus_group:
            grouped[..., -1] += survivors[..., -1]
    return np.moveaxis(np.array(record), 0, -1)
