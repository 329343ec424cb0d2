//! A baseline that the user has made either runs the earlier code, or is refused.

use crate::support::{Place, has};

const RUN: &str = "--corpus corpus --cases 1 corpus::a";

/// A Python counter that is off by this much.
pub(crate) fn module(off: &str) -> String {
    let holds = "all(any((model >> abs(lit) - 1) & 1 == (lit > 0) for lit in clause) for clause in clauses)";
    format!(
        "def count(variables, clauses):\n    return {off} + sum({holds} for model in range(2**variables))\n"
    )
}

#[test]
fn it_may_not_be_the_subjects_own_file_but_may_be_a_copy() {
    let place = Place::comparing("", "");
    place.shell("ln -s new link").passes();
    place.script("wrapper", "exec \"$(dirname \"$0\")/new\" \"$@\"");
    let against =
        |name| place.test(&format!("--command ./new --baseline ./{name} --cases 1 textbook"));
    for it in ["new", "link", "wrapper"] {
        against(it).refuses(&["the subject's own file"]);
    }
    against("old").passes().says(&["the two builds are identical"]);
}

#[test]
fn a_copied_folder_may_not_load_the_subjects_library() {
    if !has("gcc") || !has("ldd") {
        return;
    }
    let place = Place::new();
    let run = r#"void run(char *file) { execlp("specimen", "specimen", "count", file, NULL); }"#;
    place.write("run.c", format!("#include <unistd.h>\n{run}"));
    place.write("mc.c", "void run(char *); int main(int count, char **words) { run(words[1]); }");
    let with = |folder: &str, path: &str| {
        let library =
            format!("mkdir -p {folder} new/bin && gcc -shared -fPIC run.c -o {folder}/librun.so");
        place.shell(&format!("rm -rf new old && {library} && gcc mc.c -L{folder} -lrun -Wl,-rpath,{path} -o new/bin/mc && cp -r new old")).passes();
        place.test("--command new/bin/mc --baseline old/bin/mc --cases 1 textbook")
    };
    with("new/lib", "\"$PWD/new/lib\"").refuses(&["new/lib/librun.so from the subject's tree"]);
    with("new/lib", "'$ORIGIN/../lib'").passes();
    with("../installed", "\"$PWD/../installed\"").passes();
}

#[test]
fn an_earlier_module_or_package_is_the_one_that_is_imported() {
    if !has("python3") {
        return;
    }
    let place = Place::new();
    place.write("corpus/a.cnf", "p cnf 1 0\n");
    let with = |function, baseline: &str| {
        place.write(
            "countercheck.toml",
            format!("[counter.mc]\nfunction = '{function}'\nmax-variables = 8"),
        );
        place.test(&format!("--baseline {baseline} --out out/{} {RUN}", baseline.replace('/', "-")))
    };
    for it in ["mc.py", "pkg/mc.py"] {
        place.write(it, module("(variables == 1)"));
    }
    for it in ["mc_old.py", "old/pkg/mc.py", "pkg_old/mc.py"] {
        place.write(it, module("0"));
    }
    with("mc:count", "mc_old.py").fails();
    for it in ["old", "old/pkg", "old/pkg/mc.py", "pkg_old"] {
        with("pkg.mc:count", it).fails();
    }
    place.write("shell.py", "from pkg.mc import count");
    place.write("shell_old.py", "from pkg.mc import count");
    with("shell:count", "shell_old.py").refuses(&["pkg/mc.py from the subject's tree"]);
    place.write(
        "shell_old.py",
        "import sys\nsys.path.append(sys.path[0] + '/pkg_old')\nimport extra",
    );
    place.write("shell.py", place.read("shell_old.py"));
    place.write("pkg_old/extra.py", "");
    let script = "--command 'python3 shell.py' --baseline shell_old.py";
    place.test(script).refuses(&["pkg_old/extra.py from the subject's tree"]);
}

#[test]
fn an_earlier_jar_takes_the_place_of_the_subjects() {
    if !has("javac") {
        return;
    }
    let place = Place::new();
    let count =
        r#"new ProcessBuilder("specimen", "count", words[0]).inheritIO().start().waitFor()"#;
    let is_wide =
        "java.nio.file.Files.readString(java.nio.file.Path.of(words[0])).contains(\"cnf 9\")";
    let is_new = "Mc.class.getResource(\"new\") != null";
    let body = format!("if ({is_new} && {is_wide}) System.out.println(\"s mc 1\"); else {count};");
    place.write(
        "Mc.java",
        format!(
            "class Mc {{ public static void main(String[] words) throws Exception {{ {body} }} }}"
        ),
    );
    place.shell("javac Mc.java && touch new && jar cfe old.jar Mc Mc.class && jar cfe mc.jar Mc Mc.class new").passes();
    place.write("corpus/a.cnf", "p cnf 9 0\n");
    let run = "--command 'java -jar mc.jar' --baseline old.jar --corpus corpus --time 1s corpus::a";
    place.test(run).fails().says(&["The baseline passes"]);
}
