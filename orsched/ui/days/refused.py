"""The messages and files of the hospital's system that could not be used."""

import streamlit as st

from orsched.ui.session import Session
from orsched.ui.text import plain
from orsched.workspace import feed

_MOST_SHOWN = 5


def show_refused(session: Session) -> None:
    workspace, actor = session.visitor.workspace, session.visitor.actor
    if not (refusals := feed.refusals(workspace)):
        return

    def retry(refusal_id: int) -> None:
        with session.attempt():
            session.news.append(feed.retry(workspace, refusal_id, actor))

    def dismiss(refusal_id: int) -> None:
        with session.attempt():
            feed.dismiss(workspace, refusal_id, actor)

    with st.expander(f"{len(refusals):,} refused from the hospital's system", True, icon=":material/warning:"):
        st.caption("None of these changed anything. Mend the cause, such as a room or the time zone, and try again.")
        for refusal in refusals[:_MOST_SHOWN]:
            with st.container(border=True, gap="xsmall"):
                with st.container(horizontal=True, vertical_alignment="center"):
                    st.markdown(
                        plain(f"{refusal.time:%Y-%m-%d %H:%M}, {refusal.source}: {refusal.reason}"), width="stretch"
                    )
                    if session.may_change:
                        st.button("Try again", f"retry {refusal.id}", on_click=retry, args=(refusal.id,))
                        st.button("Dismiss", f"dismiss {refusal.id}", on_click=dismiss, args=(refusal.id,))
                if refusal.raw:
                    st.expander("What came").text(refusal.content[:4000])
        if len(refusals) > _MOST_SHOWN:
            st.caption(f"{len(refusals) - _MOST_SHOWN} later ones follow as these are dealt with.")
