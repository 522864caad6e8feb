"""HP-MOCD: NSGA-II on f1 and f2."""

from mocd._hpmocd.estimator import HPMOCD

__all__ = ["HPMOCD"]
