//! `git bisect run`, driving `replay`.

use crate::support::{Place, has};

#[test]
fn bisection_passes_over_builds_that_cannot_be_run_and_finds_the_fault() {
    if !has("git") {
        return;
    }
    let place = Place::new();
    let (sound, faulty) =
        ("exec specimen count \"$@\"", "exec specimen count --fault tautology \"$@\"");
    let (unlinked, aborting) = ("echo 'cannot open libgmp.so' >&2; exit 127", "kill -ABRT $$");
    let commit = "git -c user.name=test -c user.email= commit -q -m";
    place.shell("git init -q").passes();
    // Were any of the broken builds called bad, it would be named in place of commit 7.
    let history = [sound, "", unlinked, aborting, unlinked, "", sound, faulty, faulty];
    for (number, body) in history.into_iter().enumerate() {
        place.script("counter", &format!("{body} # {number}"));
        let mode = if body.is_empty() { "-x" } else { "+x" };
        place
            .shell(&format!(
                "chmod {mode} counter && git add counter && {commit} 'number {number}'"
            ))
            .passes();
    }
    place.search("--command ./counter --fail-fast relation::mr4");
    let id = place.report().only_finding().id;
    let bisect =
        format!("git bisect start HEAD HEAD~8 && git bisect run countercheck replay {id} --bisect");
    place.shell(&bisect).passes().says(&["skipped: ", "is the first", "\n    number 7\n"]);
    place.run("replay no-such-finding --bisect").exits(128);
}
