"""Download free real data: earthquakes from the USGS, and trades from Binance, TAIFEX and SGX.

Each service has its own file. They share `http` for requests, `failures` for what can go wrong,
`cache` for the files, `dates` for the period, and `daily_files` for a range of trading days.
"""

from .binance import fetch_binance
from .sgx import fetch_sgx
from .taifex import fetch_taifex
from .usgs import fetch_earthquakes

__all__ = ["fetch_binance", "fetch_earthquakes", "fetch_sgx", "fetch_taifex"]
