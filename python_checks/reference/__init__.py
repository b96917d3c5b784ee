"""What the models must hold, worked out the slow way: every rule, applied to every day of every subject.

It shares no code or method with the SQL, and expects inputs with no bad rows. Start reading at `tables.py`.
"""

from reference.tables import expected_tables

__all__ = ["expected_tables"]
