rules:
  unpinned-uses:
    config:
      policies:
        # GitHub's own actions are trusted by their tags. Any other needs a commit hash.
        actions/*: ref-pin
