"""Studies that solve or simulate many times: risk, scenarios, sweeps and the paper's experiment."""
