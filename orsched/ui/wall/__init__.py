"""The wall display: a page of its own, outside Streamlit, that is sent no patient details."""
