"""`report.docx`: the report's own templates, in the order of the statutory plan, as a Word document."""
