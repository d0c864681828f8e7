"""A simulated cod-like stock, saved as TAF saves one."""

import numpy as np

YEARS = np.arange(2000, 2012)
M = 0.2
WEIGHT = np.array([0.3, 1, 2.5, 4, 7, 10])
MATURITY = np.array([0, 0.2, 0.6, 0.9, 0.95, 1])
F = np.outer(np.linspace(0.3, 0.6, len(YEARS)), [0.1, 0.5, 0.9, 1, 0.7, 0.65])
N = np.tile([2e5, 1.5e5, 1e5, 5e4, 3e4, 4e4], (len(YEARS), 1)) / 10
for y in range(1, len(YEARS)):
    alive = N[y - 1] * np.exp(-F[y - 1] - M)
    N[y] = [2e4 * (1.5 + np.sin(y)), *alive[:-2], alive[-2:].sum()]
SSB = N @ (WEIGHT * MATURITY)


def save(path, values, years=YEARS, first_age=1):
    values = np.broadcast_to(values, (len(years), np.shape(values)[-1]))
    header = ",".join(map(str, ["Year", *range(first_age, first_age + values.shape[1])])) + "+"
    rows = (",".join(map(str, [year, *row])) for year, row in zip(years, values, strict=True))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([header, *rows]) + "\n")


def save_stock(folder, n=N, f=F, weight=WEIGHT, maturity=MATURITY, ssb=SSB, recruits=None):
    save(folder / "output/natage.csv", n)
    save(folder / "output/fatage.csv", f)
    for name, values in (
        ("wstock", weight),
        ("wcatch", weight),
        ("maturity", maturity),
        ("natmort", [M] * 6),
    ):
        save(folder / f"data/{name}.csv", values)
    columns = {
        "Year": YEARS,
        "Rec": n[:, 0] if recruits is None else recruits,
        "Fbar": f[:, 1:4].mean(axis=1),
    }
    if ssb is not None:
        columns["SSB"] = ssb
    rows = [columns, *zip(*columns.values(), strict=True)]
    (folder / "output/summary.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    return folder
