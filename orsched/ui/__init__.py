"""The dashboard's state, background jobs and panels. The only package that imports Streamlit."""
