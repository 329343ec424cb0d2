//! Reading each style of help. The texts are ours, laid out as each library lays out its own.

use countercheck_subject::options::{describe, option_words, parse_options};

/// Each option as `name: values`, or as `name: reason`.
#[track_caller]
fn check(help: &str, expected: &[&str]) {
    let line = |option: countercheck_subject::options::Described| {
        format!("{}: {}", option.name, option.values.map_or_else(String::from, |it| it.join(" ")))
    };
    assert_eq!(Vec::from_iter(describe(help).into_iter().map(line)), expected);
}

const NO_VALUE: &str = "its help shows no value to try";

#[test]
fn argparse() {
    let help = r#"
Usage: mc [--help] [--cache VAR] input

Optional arguments:
  -c, --cache      Remember components [nargs=0..1] [default: 1]
  --learn          Learn clauses [nargs=0..1] [default: true]
  --order          0=by number,
                   1=by score, 3=at random
                    [nargs=0..1] [default: 1]
  --cleanup        Clean up after this number of conflicts [nargs=0..1] [default: 5000]
  --depth          -1 means never [nargs=0..1] [default: -1]
  --decay          Decay [nargs=0..1] [default: 0.5]
  --name           A label [nargs=0..1] [default: ""]
  --quick          Do less
"#;
    check(
        help,
        &[
            "--cache: 0 1",
            "--learn: 0 1",
            "--order: 0 1 3",
            "--cleanup: 0 1 2 10 5000 10000",
            "--depth: -1 0 1 2 10",
            "--decay: 0 0.05 0.5 2",
            &format!("--name: {NO_VALUE}"),
            "--quick: ",
        ],
    );
}

#[test]
fn boost() {
    let help = "
Search:
  -r [ --rounds ] arg (=20)  Number of rounds, which goes on
                             over two lines
  --phase arg (=auto)        {true,false,auto} Which phase comes first
  --bound arg                A bound
";
    check(
        help,
        &["--rounds: 0 1 2 20 80", "--phase: true false auto", &format!("--bound: {NO_VALUE}")],
    );
}

#[test]
fn cli11() {
    let help = "
OPTIONS:
  -o,     --order INT:INT in [0 - 3] 
                              How to pick a variable (default 2)
          --phase TEXT:{true,false,saved} 
                              Which phase comes first. It has no effect with
                              --order 0
          --decay FLOAT [0.5] Decay
          --cleanup UINT      Clean up after this number of conflicts (default
                              5000; never if 0)
          --learn, --no-learn{false} 
                              Learn clauses (default: on)
          --sign ENUM:value in {neg->1,pos->0} OR {1,0} 
                              Which sign comes first
          --share FLOAT:FLOAT in [0.5 - 1] [0.9] 
                              The share that is kept
          --quick             Do less
          --shown INT         Significant digits of the count (default 15)
";
    check(
        help,
        &[
            "--order: 0 1 2 3",
            "--phase: true false saved",
            "--decay: 0 0.05 0.5 2",
            "--cleanup: 0 1 2 10 5000 10000",
            "--no-learn: ",
            "--sign: neg pos",
            "--share: 0.5 0.54 0.9 0.95",
            "--quick: ",
            "--shown: it sets how exact the answer is",
        ],
    );
}

#[test]
fn a_description_below_the_long_flags_may_start_with_a_flag() {
    let help = "
    -s, --save
        Keep the circuit. Unlike with
        --nnf, it is written to a file here.
";
    check(help, &["--save: it names a file, a command or an address"]);
}

#[test]
fn minisat() {
    let help = "
CORE OPTIONS:

  -fast, -no-fast                         (default: on)
        Hurry.
  -slow, -no-slow                         (default: off)

  -first        = <int32>  [   1 .. imax] (default: 100)
        -1 is not allowed
  -level        = <int32>  [   0 ..    2] (default: 2)
  -noise        = <double> [   0 ..    1] (default: 0)
";
    check(
        help,
        &["-no-fast: ", "-slow: ", "-first=: 1 2 3 11 100 200", "-level=: 0 1 2", "-noise=: 0 0.5"],
    );
}

#[test]
fn cadical() {
    let help = "
  --probe=bool               probe literals [true]
  --probemax=2..2e9          maximum effort [1e5]
  --queue=1..3               1=old, 2=new, 3=mixed [3]
";
    check(
        help,
        &["--probe=: false true", "--probemax=: 2 3 4 12 100000 200000", "--queue=: 1 2 3"],
    );
}

#[test]
fn clasp() {
    let help = "
  --[no-]tidy             : Tidy up
  --style=<arg>|no        : Choose a style [auto]
      <arg>: {auto|calm|wild|<name>}
        --calm is its old spelling
  --order,-o <arg>        : Choose an order
      <arg>: {up|down}
";
    check(help, &["--tidy: ", "--no-tidy: ", "--style=: auto calm wild", "--order: up down"]);
}

#[test]
fn getopt_and_clap() {
    let help = "
  -k, --keep=N        keep this number of entries (default: 12)
  -x                  try harder
      --width <WIDTH>  The width [default: 3] [possible values: 2, 3, 8]
      --kind <KIND>
          What kind

          Possible values:
          - plain: As it is
          - split: In parts

          [default: plain]
";
    check(help, &["--keep=: 0 1 2 12 48", "-x: ", "--width: 2 3 8", "--kind: plain split"]);
}

#[test]
fn nothing_outside_the_call_is_touched_and_threads_stay_few() {
    let help = "
  --port=N            where to listen (default: 8080)
  --log-file=N        (default: 0)
  --hook <CMD>        a command to run {a,b}
  --send              upload to the server
  --threads=N         (default: 64)
  --thread-count=N    (default: 64)
  --pool=N            Worker threads to start (default: 64)
  --quick=N           use the fast path (default: 1)
  --budget=N          stop after N seconds (default: 100)
  --support=N         keep the support (default: 1)
";
    let outside = |name| format!("{name}: it names a file, a command or an address");
    check(
        help,
        &[
            &outside("--port="),
            &outside("--log-file="),
            &outside("--hook"),
            &outside("--send"),
            "--threads=: 1 2",
            "--thread-count=: 1 2",
            "--pool=: 1 2",
            "--quick=: 0 1",
            "--budget=: it is a limit at which the program gives up",
            "--support=: 0 1",
        ],
    );
}

#[test]
fn no_cut_of_a_help_text_is_too_strange() {
    let help =
        "c  -é, --[no-]a=<é> [ --b ] = <x> [imin .. 1e999] (default: nan) {,|} 1e999=x\n\t-z [";
    for (start, _) in help.char_indices() {
        for (end, _) in help[start..].char_indices() {
            let options = describe(&format!("  --x{}", &help[start..start + end]));
            assert!(options.iter().all(|option| option.name.starts_with('-')));
        }
    }
}

#[test]
fn typed_options_come_back_as_they_were_typed() {
    let words = option_words(&parse_options("--a -1 --b=2 --c -d x").unwrap());
    assert_eq!(words.join(" "), "--a -1 --b=2 --c -d x");
    assert_eq!(parse_options("--a 1 2").unwrap_err(), "`2` is no option, and follows none");
    assert_eq!(parse_options("--a 1 --a 2").unwrap_err(), "--a is given twice");
}

#[test]
fn choices_in_brackets_show_that_an_option_takes_a_value() {
    let help = "\t--order: how to branch (auto, fill, degree) (default: auto)\n\t--fixed: one order (default: false)";
    let values =
        countercheck_subject::options::describe(help).into_iter().map(|it| it.values.unwrap());
    assert_eq!(Vec::from_iter(values), [vec!["auto", "fill", "degree"], vec![""]]);
}
