"""The entry point of the dashboard: `streamlit run dashboard.py`."""

from orsched.ui.shell import run_dashboard

run_dashboard()
