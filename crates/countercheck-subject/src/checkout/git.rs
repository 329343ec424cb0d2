//! Asking git, and writing out a commit without touching the repository that it is from.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{SetupError, last_lines};

/// A hook has these set, and they would lead every command back to the user's repository.
pub(super) fn detached(command: duct::Expression) -> duct::Expression {
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"]
        .iter()
        .fold(command, |it, name| it.env_remove(name))
}

/// What git prints.
pub(super) fn git(folder: &Path, arguments: &[&str]) -> Result<String, SetupError> {
    let settings = ["-c", "core.hooksPath=/dev/null", "-c", "core.quotePath=false"];
    let command = detached(duct::cmd("git", settings.iter().chain(arguments)).dir(folder));
    let output = command.stdin_null().stdout_capture().stderr_capture().unchecked().run();
    let output = output.map_err(|error| SetupError(format!("cannot run git: {error}")))?;
    if !output.status.success() {
        let said = last_lines(&String::from_utf8_lossy(&output.stderr), 4);
        return Err(SetupError(format!(
            "git {} failed in {}: {said}",
            arguments[0],
            folder.display()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim_end_matches('\n').into())
}

/// The entries of a command with `-z`.
pub(super) fn list(folder: &Path, arguments: &[&str]) -> Result<Vec<String>, SetupError> {
    Ok(git(folder, arguments)?.split_terminator('\0').map(String::from).collect())
}

/// The files that are neither tracked nor ignored.
pub(super) fn untracked(root: &Path) -> Result<Vec<String>, SetupError> {
    list(root, &["ls-files", "-z", "--others", "--exclude-standard"])
}

/// The folder of each submodule, with the commit that the index has for it.
pub(super) fn links(root: &Path) -> Result<Vec<(String, String)>, SetupError> {
    let entries = list(root, &["ls-files", "-z", "--stage"])?;
    let link = |entry: &String| {
        let (facts, path) = entry.strip_prefix("160000 ")?.split_once('\t')?;
        Some((path.into(), facts.split(' ').next()?.into()))
    };
    Ok(entries.iter().filter_map(link).collect())
}

/// Those that are not empty.
fn submodules(root: &Path) -> Result<Vec<(String, String)>, SetupError> {
    Ok(links(root)?.into_iter().filter(|it| root.join(&it.0).join(".git").exists()).collect())
}

/// A plain `git pull` leaves a submodule where it was, and what it has changed there would then go untested.
pub(super) fn ensure_submodules_are_updated(root: &Path) -> Result<(), SetupError> {
    for (path, commit) in submodules(root)? {
        let own = root.join(&path);
        if git(&own, &["rev-parse", "HEAD"])? != commit {
            return Err(SetupError(format!(
                "the submodule {path} is not at commit {}, which the checkout asks for. Run `git submodule update`, or `git add {path}` to test it as it is",
                &commit[..12]
            )));
        }
        ensure_submodules_are_updated(&own)?;
    }
    Ok(())
}

/// Makes `to` a repository with the objects, branches and tags of `source`, as builds ask git for their version.
fn share(source: &Path, to: &Path) -> Result<(), SetupError> {
    fs::create_dir_all(to)?;
    git(to, &["init", "--quiet"])?;
    let (shared, own) =
        (source.join(git(source, &["rev-parse", "--git-common-dir"])?), to.join(".git"));
    fs::write(
        own.join("objects/info/alternates"),
        format!("{}\n", shared.join("objects").display()),
    )?;
    fs::copy(shared.join("shallow"), own.join("shallow")).ok();
    if let Ok(names) = git(source, &["show-ref"]) {
        fs::write(own.join("packed-refs"), names + "\n")?;
    }
    // A submodule's address may be relative to this one.
    let origin = git(source, &["remote", "get-url", "origin"]);
    git(to, &["config", "remote.origin.url", &origin.unwrap_or(source.display().to_string())])?;
    Ok(())
}

/// The same at the commit that `source` is at, and likewise for its submodules, so that a build's
/// `git submodule update` has nothing to do. No file is written out.
pub(super) fn share_head(source: &Path, to: &Path) -> Result<(), SetupError> {
    let head = |folder: &Path| git(folder, &["rev-parse", "--verify", "HEAD"]);
    share(source, to)?;
    let Ok(commit) = head(source) else { return Ok(()) };
    git(to, &["update-ref", "--no-deref", "HEAD", &commit])?;
    git(to, &["read-tree", "HEAD"])?;
    for (path, _) in submodules(source)? {
        share_head(&source.join(&path), &to.join(&path))?;
        let entry = format!("160000,{},{path}", head(&source.join(&path))?);
        git(to, &["update-index", "--add", "--replace", "--cacheinfo", &entry])?;
    }
    Ok(())
}

/// Writes out a commit, with each submodule that the checkout at `source` has not left empty.
pub(super) fn export(source: &Path, commit: &str, to: &Path) -> Result<(), SetupError> {
    share(source, to)?;
    // A partial clone has the files of an earlier commit only once it has had to read them.
    git(source, &["diff", "--shortstat", "--no-ext-diff", commit, "--"])?;
    git(to, &["checkout", "--quiet", "--force", "--detach", commit])?;
    for entry in list(to, &["ls-tree", "-r", "-z", commit])? {
        let link = entry.strip_prefix("160000 commit ").and_then(|it| it.split_once('\t'));
        let Some((commit, path)) = link else { continue };
        let own: PathBuf = source.join(path);
        if own.join(".git").exists() && git(&own, &["cat-file", "-e", commit]).is_ok() {
            export(&own, commit, &to.join(path))?;
        } else if !own.read_dir().is_ok_and(|mut it| it.next().is_none()) {
            git(to, &["submodule", "update", "--init", "--recursive", "--", path])?;
        }
    }
    Ok(())
}
