rules:
  unpinned-uses:
    config:
      # Actions are named by their major version, and so get its fixes.
      policies:
        "*": ref-pin
