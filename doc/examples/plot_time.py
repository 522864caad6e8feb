"""
A network in time
=================

Six teams write mail for a year. Two of them merge in May, and one splits in September.
"""

import numpy as np
import pandas as pd

from mocd import TemporalHPMOCD, plot, read_snapshots

rng = np.random.default_rng(0)
teams, months = np.arange(180) // 30, []
for start in pd.date_range("2025-01-01", periods=12, freq="MS"):
    if start.month == 5:
        teams[teams == 1] = 0
    if start.month == 9:
        teams[60:75] = 6
    senders = rng.integers(180, size=900)
    colleagues = [rng.choice(np.flatnonzero(teams == teams[each])) for each in senders]
    receivers = np.where(rng.random(900) < 0.8, colleagues, rng.integers(180, size=900))
    dates = start + pd.to_timedelta(rng.integers(28, size=900), "D")
    months.append(pd.DataFrame({"from": senders, "to": receivers, "date": dates}))

snapshots = read_snapshots(pd.concat(months), time="date", window="month")
model = TemporalHPMOCD(random_state=0).fit(snapshots)
print(model.events_)
plot.timeline(model)
