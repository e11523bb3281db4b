"""The entry point of the dashboard: `streamlit run dashboard.py`.

Streamlit sees `st.App` here, so it imports this file before it takes any request, and then runs it for each page.
"""

import streamlit as st

from orsched.ui import server

if __name__ == "__main__":
    from orsched.ui.shell import run_dashboard

    run_dashboard()
else:
    app = st.App(__file__, **server.options())
