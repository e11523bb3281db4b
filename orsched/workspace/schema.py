"""The workspace's tables, as the steps that lead from an empty file to the present version."""

APPLICATION_ID = 0x4F525343  # "ORSC", which tells a workspace from other SQLite files

# A file of version n has had the first n steps. Never change a released step: add one, and a fixture of the version.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        # `version` is the id of the log's entry that last changed the row. `content` is JSON without its learnt
        # durations, which days share. It comes last, so that the calendar reads no more than the other columns.
        """CREATE TABLE days (
            date TEXT PRIMARY KEY, version INTEGER NOT NULL, changed TEXT NOT NULL, anonymous INTEGER NOT NULL,
            state TEXT NOT NULL, cases INTEGER NOT NULL, overtime INTEGER, planned INTEGER NOT NULL,
            durations TEXT, checksum INTEGER NOT NULL, content TEXT NOT NULL)""",
        """CREATE TABLE hospital (
            version INTEGER NOT NULL, durations TEXT, checksum INTEGER NOT NULL, content TEXT NOT NULL)""",
        "CREATE TABLE durations (digest TEXT PRIMARY KEY, content TEXT NOT NULL)",
        "CREATE TABLE settings (name TEXT PRIMARY KEY, value)",
        # An entry about the hospital's set-up has no date.
        """CREATE TABLE log (
            id INTEGER PRIMARY KEY AUTOINCREMENT, time TEXT NOT NULL, actor TEXT NOT NULL, date TEXT,
            command TEXT NOT NULL, text TEXT NOT NULL)""",
        "CREATE INDEX log_by_date ON log (date)",
    ),
    (
        # What each change was about, as a JSON list. See application/subjects.py.
        "ALTER TABLE log ADD COLUMN subjects TEXT NOT NULL DEFAULT '[]'",
    ),
)
