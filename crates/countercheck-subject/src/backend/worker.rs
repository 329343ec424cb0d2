//! A subject that is a Python module, kept loaded in long-lived workers.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use countercheck_cnf::{Case, Lit};
use num_traits::ToPrimitive;
use serde_json::{Map, Value, json};

use super::build::Build;
use super::{Backend, Reproduction, invocation, product, reply};
use crate::debugger::{self, Debugged};
use crate::output::decode;
use crate::process::{CNF_FILE, Child, End, Finished, Folder, Limits, Sandbox, Stdin};
use crate::profile::{Package, Profile, Promise};
use crate::reply::{History, Reply};
use crate::{SetupError, last_lines};

macro_rules! adapters {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../workers/", $name, ".py")))),*] };
}

const ADAPTERS: &[(&str, &str)] =
    &adapters!["approxmc" "cmsgen" "d4v2" "ganak" "pyvitri" "tididi" "unigen"];
const FUNCTION: &str = include_str!("../../workers/function.py");
const SERVER: &str = include_str!("../../workers/serve.py");

/// A worker retires after this many calls, so that a module's leaks do not add up.
const CALLS_IN_A_LIFE: usize = 2000;
/// The same in variables and literals, as we keep the formulas of its calls.
const SIZE_IN_A_LIFE: usize = 4 << 20;

/// As many workers as there are threads asking.
pub(crate) struct Workers {
    python: PathBuf,
    adapter: String,
    /// The file of a user's function; `None` for one of our adapters.
    build: Option<Build>,
    package: String,
    /// Where we installed the package; `None` if the interpreter has its own.
    installed: Option<PathBuf>,
    sandbox: Arc<Sandbox>,
    idle: Mutex<Vec<Worker>>,
    /// The version that the package reports.
    pub(crate) version: String,
}

struct Worker {
    child: Child,
    folder: Folder,
    history: History,
}

impl Workers {
    /// Workers for one of our adapters.
    pub(crate) fn of_package(
        python: PathBuf,
        package: &Package,
        installed: Option<PathBuf>,
        sandbox: &Arc<Sandbox>,
    ) -> Result<Self, SetupError> {
        let name = package.adapter.as_deref().unwrap_or_default();
        let unknown = || SetupError(format!("there is no adapter named `{name}`"));
        let adapter = ADAPTERS.iter().find(|it| it.0 == name).ok_or_else(unknown)?.1;
        let workers =
            Self { installed, ..Self::new(python, adapter.into(), &package.name, sandbox) };
        Ok(Self { version: workers.start_first()?, ..workers })
    }

    /// Workers for a user's `module:function`, which is looked for in `folder` first.
    pub(crate) fn of_function(
        python: PathBuf,
        function: &str,
        folder: &Path,
        sandbox: &Arc<Sandbox>,
    ) -> Result<Self, SetupError> {
        let (module, name) = function.split_once(':').unwrap_or_default();
        let adapter = format!(
            "{FUNCTION}\n\nimport sys\nsys.path.insert(0, {})\nfrom {module} import {name} as counter\nrun = adapt(counter)\n",
            json!(folder.to_string_lossy())
        );
        let workers = Self::new(python, adapter, function, sandbox);
        let files = Vec::from_iter(workers.start_first()?.lines().map(PathBuf::from));
        let mut build = Build::of(files[0].clone(), files.clone(), sandbox);
        build.loaded.extend(files);
        Ok(Self { build: Some(build), ..workers })
    }

    fn new(python: PathBuf, adapter: String, package: &str, sandbox: &Arc<Sandbox>) -> Self {
        let (build, installed, idle, version) = Default::default();
        Self {
            python,
            adapter,
            build,
            package: package.into(),
            installed,
            sandbox: sandbox.clone(),
            idle,
            version,
        }
    }

    /// Starts a first worker, which shows that the module can be imported. Its greeting is a
    /// package's version, or the files of a function's modules.
    fn start_first(&self) -> Result<String, SetupError> {
        let (worker, greeting) = self.hire()?;
        if let Ok(mut idle) = self.idle.lock() {
            idle.push(worker);
        }
        Ok(greeting)
    }

    /// A folder for a worker, and the interpreter's arguments there.
    fn workplace(&self) -> io::Result<(Folder, Vec<&Path>)> {
        let folder = self.sandbox.folder()?;
        folder.write("serve.py", SERVER)?;
        folder.write("adapter.py", &self.adapter)?;
        // A user's function needs the user's own packages, and ours must not meet them.
        let isolation = if self.package.contains(':') { "-B" } else { "-I" };
        let mut args = [isolation, "serve.py", "adapter.py", &self.package].map(Path::new).to_vec();
        args.extend(self.installed.as_deref());
        Ok((folder, args))
    }

    /// One call to the worker in `slot`, or else to a new one. It is left there if it lives.
    fn call(
        &self,
        slot: &mut Option<Worker>,
        profile: &Profile,
        case: &Case,
        limits: Limits,
    ) -> io::Result<Reply> {
        let mut worker = slot.take().map_or_else(|| self.hire().map(|(worker, _)| worker), Ok)?;
        for (name, text) in invocation::files(profile, case) {
            worker.folder.write(&name, &text)?;
        }
        let mut line = serde_json::to_vec(&request(profile, case))?;
        line.push(b'\n');
        let (finished, lives) = worker.exchange(&line, limits)?;
        self.build.iter().try_for_each(Build::ensure_unchanged)?;
        let reply =
            Reply { history: worker.history.clone(), ..reply(profile, case.task(), finished) };
        let reply = product::collect(profile, case, worker.folder.path(), reply);
        worker.history.push(case);
        *slot = lives.then_some(worker);
        Ok(reply)
    }

    fn hire(&self) -> io::Result<(Worker, String)> {
        let (folder, args) = self.workplace()?;
        let child = folder.start(&self.python, &args, (Stdin::Pipe, None))?;
        let mut worker = Worker { child, folder, history: History::default() };
        match worker.exchange(&[], Limits::seconds(60))? {
            (greeting, true) => Ok((worker, greeting.stdout)),
            (last_words, false) => Err(io::Error::other(format!(
                "{} cannot import {}:\n{}\nInstall it there, or delete our copy if it is damaged{}.",
                self.python.display(),
                self.package,
                last_lines(&last_words.stdout, 4),
                self.installed.iter().map(|at| format!(" ({})", at.display())).collect::<String>(),
            ))),
        }
    }
}

impl Worker {
    /// Sends a request, and gives the reply as if from a program, and whether the worker lives.
    fn exchange(&mut self, request: &[u8], limits: Limits) -> io::Result<(Finished, bool)> {
        let end = self.child.watch(request, limits, |bytes| unframe(bytes).is_some())?;
        let (framed, printed) = (self.child.stdout.take(), decode(&self.child.stderr.take()));
        let (took, cpu) = (self.child.took, self.child.cpu);
        let finished = |end, stdout, stderr| Finished { end, stdout, stderr, took, cpu };
        Ok(match (end, unframe(&framed)) {
            (None, Some((0, answer))) => (finished(End::Code(0), decode(answer), printed), true),
            (None, raised) => {
                let stderr = printed + "\n" + &decode(raised.unwrap_or_default().1);
                (finished(End::Code(1), String::new(), stderr), true)
            }
            // Both of the module's streams came through one pipe.
            (Some(end), _) => (finished(end, printed.clone(), printed), false),
        })
    }
}

/// The status and body of a reply, once all of it is there.
fn unframe(bytes: &[u8]) -> Option<(u8, &[u8])> {
    let (head, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')?);
    let (status, length) = std::str::from_utf8(head).ok()?.split_once(' ')?;
    Some((status.parse().ok()?, rest[1..].get(..length.parse().ok()?)?))
}

/// The keyword arguments of the adapter's `run`: what the profile's `args` name, and the formula
/// as lists unless they name `{cnf}`.
fn request(profile: &Profile, case: &Case) -> Map<String, Value> {
    let (problem, task) = (&case.problem, case.task());
    let promise = profile.approximate.unwrap_or(Promise::COMPETITION);
    let named = [
        ("cnf", json!(CNF_FILE)),
        ("reduced", json!(invocation::REDUCED_FILE)),
        ("seed", json!(case.seed)),
        ("epsilon", json!(promise.epsilon)),
        ("delta", json!(promise.delta)),
        ("samples", json!(invocation::samples_wanted(problem))),
    ];
    let named = named.into_iter().filter(|(name, _)| profile.uses(&format!("{{{name}}}"), task));
    let mut request: Map<_, _> = named.map(|(name, value)| (name.to_owned(), value)).collect();
    if !request.contains_key("cnf") {
        let weights = problem.weights.as_ref().map(|_| {
            let weights = invocation::literal_weights(problem);
            weights.map(|(lit, weight)| (lit, weight.to_f64())).collect::<Vec<_>>()
        });
        request.insert("variables".into(), json!(problem.vars));
        request.insert("clauses".into(), json!(problem.clauses.iter().collect::<Vec<&[Lit]>>()));
        request.insert("projection".into(), json!(problem.projection));
        request.insert("weights".into(), json!(weights));
    }
    request
}

impl Backend for Workers {
    fn ask(
        &self,
        profile: &Profile,
        case: &Case,
        limits: Limits,
        fresh: bool,
    ) -> io::Result<Reply> {
        let fresh = fresh || !case.earlier.is_empty();
        let mut worker = self.idle.lock().ok().filter(|_| !fresh).and_then(|mut idle| idle.pop());
        for earlier in case.earlier.iter() {
            self.call(&mut worker, profile, earlier, limits)?;
        }
        let reply = self.call(&mut worker, profile, case, limits)?;
        let is_young =
            |it: &Worker| it.history.calls() < CALLS_IN_A_LIFE && it.history.size < SIZE_IN_A_LIFE;
        if let Ok(mut idle) = self.idle.lock() {
            idle.extend(worker.filter(|it| !fresh && is_young(it)));
        }
        // A case that names its earlier calls has had no others.
        Ok(if fresh { Reply { history: History::default(), ..reply } } else { reply })
    }

    fn debug(&self, profile: &Profile, case: &Case, limits: Limits) -> io::Result<Debugged> {
        let (folder, arguments) = self.workplace()?;
        for (name, text) in invocation::files(profile, case) {
            folder.write(&name, &text)?;
        }
        let calls = case.earlier.iter().chain([case]);
        let requests = calls.map(|it| format!("{}\n", Value::Object(request(profile, it))));
        folder.write("requests", &requests.collect::<String>())?;
        debugger::stack(&folder, &self.python, &arguments, Some("requests"), limits)
    }

    fn build(&self) -> Option<&Build> {
        self.build.as_ref()
    }

    fn reproduction(&self, profile: &Profile, case: &Case) -> Option<Reproduction> {
        let call = |case: &Case| {
            let arguments = request(profile, case).into_iter().map(|(name, value)| match value {
                Value::Null => format!("{name}=None"),
                value => format!("{name}={value}"),
            });
            format!("print(run({}))\n", arguments.collect::<Vec<_>>().join(", "))
        };
        let with_files = |case: &Case| {
            let write = |(name, text)| {
                format!(
                    "with open({}, \"w\") as file:\n    file.write({})\n",
                    json!(name),
                    json!(text)
                )
            };
            invocation::files(profile, case).into_iter().map(write).collect::<String>()
                + &call(case)
        };
        let calls = match case.earlier.is_empty() {
            true => call(case),
            false => case.earlier.iter().chain([case]).map(with_files).collect(),
        };
        let mut files = invocation::files(profile, case);
        files.push(("reproduce.py".into(), format!("{}\n\n{calls}", self.adapter)));
        Some(Reproduction {
            files,
            set_up: Vec::from_iter(
                self.build
                    .is_none()
                    .then(|| format!("pip install {}=={}", self.package, self.version)),
            ),
            input: None,
            output: None,
            command: vec!["python3".into(), "reproduce.py".into()],
        })
    }
}
