//! Where this program came from, so that a workflow can fetch it from there too.

use std::{env, fs};

/// The web address of our repository: as a release was told it, or as `cargo install` recorded it.
pub(super) fn repository() -> Option<String> {
    if let Some(address) = option_env!("COUNTERCHECK_SOURCE").and_then(web_address) {
        return Some(address);
    }
    let installed =
        fs::read_to_string(env::current_exe().ok()?.parent()?.with_file_name(".crates.toml"))
            .ok()?;
    let line = installed.lines().find(|line| line.starts_with("\"countercheck "))?;
    let source = line.split_once('(')?.1.split(['#', '?', ')']).next()?;
    match source.strip_prefix("path+file://") {
        Some(folder) => web_address(
            &duct::cmd!("git", "-C", folder, "remote", "get-url", "origin")
                .stderr_null()
                .read()
                .ok()?,
        ),
        None => web_address(source.strip_prefix("git+")?),
    }
}

/// The web address of a git remote, without any user name or token. A local folder has none.
pub fn web_address(remote: &str) -> Option<String> {
    let place = match remote.split_once("://") {
        Some(("https" | "ssh", place)) => place.to_owned(),
        None if remote.contains('@') => remote.replacen(':', "/", 1),
        _ => return None,
    };
    let place = place.rsplit('@').next()?.trim_end_matches('/').trim_end_matches(".git");
    let is_plain = place.chars().all(|c| c.is_ascii_alphanumeric() || "./:_-".contains(c));
    (is_plain && place.contains('/')).then(|| format!("https://{place}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_remote_gives_one_address_with_no_secret() {
        for remote in [
            "git@example.org:a/b.git",
            "ssh://git@example.org/a/b",
            "https://me:token@example.org/a/b.git/",
        ] {
            assert_eq!(web_address(remote).as_deref(), Some("https://example.org/a/b"), "{remote}");
        }
        assert_eq!(
            ["/srv/b.git", "file:///srv/b", "", "https://example.org/$(x)"].map(web_address),
            [None, None, None, None]
        );
    }
}
