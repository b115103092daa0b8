"""The routes under /work. They serve the page alone, need its token, and may change with any release."""
