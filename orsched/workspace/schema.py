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
        # The dates that list each case id, so that a message finds its case without reading every day.
        "CREATE TABLE listed_cases (id TEXT, date TEXT, PRIMARY KEY (id, date)) WITHOUT ROWID",
        "CREATE INDEX listed_cases_by_date ON listed_cases (date)",
        """INSERT OR IGNORE INTO listed_cases
            SELECT atom, date FROM days, json_tree(CASE WHEN json_valid(content) THEN content ELSE '{}' END)
            WHERE key = 'id' AND type = 'text' AND date != '' AND NOT anonymous""",
        # For each case, the messages that were taken. See feed_tables.py.
        """CREATE TABLE feed_cases (
            id TEXT PRIMARY KEY, date TEXT NOT NULL, booked INTEGER NOT NULL, sent REAL NOT NULL,
            digests TEXT NOT NULL, times TEXT NOT NULL)""",
        "CREATE INDEX feed_cases_unbooked ON feed_cases (booked) WHERE booked = 0",
        "CREATE TABLE feed_exports (date TEXT PRIMARY KEY, written REAL NOT NULL, version INTEGER NOT NULL)",
        # The files of watched folders that were taken or refused, all as digests.
        "CREATE TABLE feed_files (folder TEXT, name TEXT, digest TEXT NOT NULL, PRIMARY KEY (folder, name))",
        "CREATE TABLE sources (name TEXT PRIMARY KEY, time TEXT NOT NULL)",
        # `dates` are those that it may be about, the latest first. `key` tells it when it comes again.
        """CREATE TABLE refusals (
            id INTEGER PRIMARY KEY AUTOINCREMENT, key TEXT NOT NULL UNIQUE, time TEXT NOT NULL, source TEXT NOT NULL,
            reason TEXT NOT NULL, dates TEXT NOT NULL, path TEXT, content BLOB NOT NULL)""",
    ),
)
