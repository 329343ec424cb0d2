//! Profiles, installing, running and reading other programs for countercheck.
