"""The entry point of the dashboard: `streamlit run dashboard.py`."""
