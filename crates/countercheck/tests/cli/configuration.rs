//! A user's profiles in `countercheck.toml`.

use crate::support::Place;

const RUN: &str = "test --seed 1 --cases 10 --generator degenerate generator::";

fn configured(text: &str) -> Place {
    let place = Place::new();
    place.write("countercheck.toml", text);
    place
}

#[test]
fn a_misspelt_key_gets_its_line_and_a_suggestion() {
    let place = configured("[counter.mine]\nprogram = 'specimen'\nexit-code = [0]\n");
    place.run("test --counter mine").refuses(&["countercheck.toml:3", "`exit-codes`"]);
}

#[test]
fn other_mistakes_get_their_line() {
    for (text, line, cause) in [
        ("format = 2\n", 1, "upgrade"),
        ("[counter.mine]\ntimeout = '5s'\n", 2, "--timeout"),
        ("format = 2\nnew-key = 1\n", 1, "upgrade"),
        ("\n[counter.mine]\nextends = 'ganka'\n", 3, "`ganak`"),
        ("[counter.a]\nprogram = 'x'\nargs = '{cnf}'\noptions.-c = ['0']\n", 4, "{options}"),
        ("[counter.a]\nprogram = 'x'\napproximate = { epsilon = 1, delta = 2 }\n", 3, "`delta`"),
        ("[counter.a]\nextends = 'ganak'\nargs = '{cnf}'\n", 1, "{options}"),
        ("[counter.a]\nextends = 'b'\n[counter.b]\nextends = 'a'\n", 1, "circle"),
        ("[counter.mine]\ntasks = ['mc']\n", 1, "`program`"),
        ("[counter.mine]\nprogram = 'x'\nargs = '{file}'\n", 3, "{cnf}"),
        ("[counter.mine]\nprogram = 'x'\ncount-patterns = ['(']\n", 3, "unclosed"),
        ("[counter.mine]\nprogram = x\n", 2, "quoted"),
        ("[counter.mine]\nprogram =\u{a0}'x'\n", 2, "no-break space"),
    ] {
        configured(text).run("counters").refuses(&[&format!("countercheck.toml:{line}"), cause]);
    }
}

#[test]
fn a_profile_extends_a_built_in_one_and_finds_its_program_beside_the_file() {
    let place = Place::new();
    let profile = "counters = ['mine']\n[counter.mine]\nextends = 'sharpsat'\nprogram = './mc'\n";
    place.write("ci/profiles.toml", profile);
    place.script("ci/mc", "echo '# solutions'; specimen count \"$1\" | sed -n 's/.* int //p'");
    place.run(&format!("{RUN} --config ci/profiles.toml")).passes();
    assert_eq!(place.report().trial("mine::generator::degenerate").cases, 10);
}

#[test]
fn a_users_own_build_replaces_a_profiles_program() {
    let place = Place::new();
    place.script(
        "my build",
        "shift; exec specimen count --fault fixed-variable-counted-free \"$@\"",
    );
    place.run(&format!("{RUN} --counter 'specimen=my build'")).fails().says(&["my build"]);
}

#[test]
fn what_a_profile_does_not_support_is_withheld_and_listed() {
    let profile = "counters = ['mine']\n[counter.mine]\nprogram = 'specimen'\n\
                   args = 'count --fault empty-clause-abort {cnf}'\n";
    let run = "test --seed 1 --cases 60 --generator degenerate generator::";
    configured(profile).run(run).fails();
    let withheld = configured(&format!("{profile}unsupported = ['empty-clause']\n"));
    withheld.run(run).passes().says(&["untested", "empty"]);
}

#[test]
fn a_command_is_never_given_to_a_shell() {
    let place = Place::new();
    place.script("mc", "[ \"$1\" = '$HOME;*' ] && exec specimen count \"$2\"");
    place.run(&format!("{RUN} --command './mc $HOME;* {{cnf}}'")).passes();
}
