"""Rules on the safety plan, people, assessments and changes."""
