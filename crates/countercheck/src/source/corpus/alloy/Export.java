import edu.mit.csail.sdg.alloy4.A4Reporter;
import edu.mit.csail.sdg.alloy4.Err;
import edu.mit.csail.sdg.alloy4.Pos;
import edu.mit.csail.sdg.ast.Command;
import edu.mit.csail.sdg.parser.CompModule;
import edu.mit.csail.sdg.parser.CompUtil;
import edu.mit.csail.sdg.translator.A4Options;
import edu.mit.csail.sdg.translator.TranslateAlloyToKodkod;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/**
 * Translates Alloy models to CNF, writing only in its working folder. Requests and replies are
 * lines of tab-separated fields. "done" follows the start and ends the replies to each request:
 *
 * <pre>
 * unpack JAR     model PATH                                    for each bundled model
 * export MODEL   cnf LABEL COMMAND EXPECTED PRIMARY_VARS PATH  for each command,
 *                skip WHY                                      or this
 * </pre>
 */
class Export {
    static final PrintStream REPLIES = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    static final Pattern EXPECTED = Pattern.compile("(?:--|//)\\s*expected:(.*)");

    public static void main(String[] args) throws IOException {
        System.setOut(System.err);
        // A translation can take hours, and must not outlive the program that asked for it.
        ProcessHandle.current().parent()
                .ifPresent(parent -> parent.onExit().thenRun(() -> Runtime.getRuntime().halt(1)));
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        reply("done");
        for (String request; (request = requests.readLine()) != null; reply("done")) {
            String[] fields = request.split("\t", 2);
            if (fields[0].equals("unpack")) {
                unpack(Path.of(fields[1]));
            } else {
                exportModel(fields[1]);
            }
        }
    }

    /** Models open their neighbours by relative path, so they need to be real files. */
    static void unpack(Path jar) throws IOException {
        try (var archive = FileSystems.newFileSystem(jar);
                var all = Files.walk(archive.getPath("/"))) {
            for (Path entry : all.sorted().toList()) {
                if (entry.normalize().startsWith("/models") && entry.toString().endsWith(".als")) {
                    Path file = Path.of(entry.normalize().toString().substring(1));
                    Files.createDirectories(file.getParent());
                    Files.copy(entry, file);
                    reply("model", file);
                }
            }
        }
    }

    static void exportModel(String path) {
        try {
            var sources = new Sources();
            String name = Sources.disguise(path), text = Sources.read(name);
            String[] lines = text.split("\n", -1);
            sources.put(name, text);
            CompModule model = CompUtil.parseEverything_fromFile(A4Reporter.NOP, sources, name);
            int previousLine = 0;
            for (Command command : model.getAllCommands()) {
                // Alloy makes up a command, with no position, for a model that has none.
                if (command.pos.equals(Pos.UNKNOWN)) {
                    reply("skip", "it has no command");
                    continue;
                }
                exportCommand(model, command, expected(lines, previousLine, command.pos.y));
                previousLine = command.pos.y;
            }
        } catch (Exception | VirtualMachineError failure) {
            reply("skip", explain(failure));
        }
    }

    /**
     * Serves Alloy the text of models. Alloy takes the first dot in a path for the start of the
     * extension, and then cannot find what the model opens, so it is shown paths without others.
     */
    static class Sources extends HashMap<String, String> {
        /** No path that is sent here has a control character. */
        static final String DOT = "\1";

        static String disguise(String path) {
            return path.replaceAll("\\.(?![^./]*$)", DOT);
        }

        static String read(String name) throws IOException {
            byte[] bytes = Files.readAllBytes(Path.of(name.replace(DOT, ".")));
            String text = new String(bytes, StandardCharsets.UTF_8);
            return text.replaceFirst("^\uFEFF", "").replaceAll("\r\n?", "\n");
        }

        @Override
        public String get(Object name) {
            try {
                return read((String) name);
            } catch (IOException missing) {
                return null; // Alloy looks among its own modules next.
            }
        }
    }

    /** The last "expected:" comment after one line and up to another, both numbered from 1. */
    static String expected(String[] lines, int after, int last) {
        for (int line = last; line > after; line--) {
            var comment = EXPECTED.matcher(lines[line - 1]);
            if (comment.find()) {
                return comment.group(1).strip();
            }
        }
        return "";
    }

    static void exportCommand(CompModule model, Command command, String expected) {
        String why;
        try {
            var sigs = model.getAllReachableSigs();
            if (CompUtil.isTemporalModel(sigs, command)) {
                why = "it is temporal, so it has a formula for each length of trace";
            } else if (command.parent != null || !command.getGrowableSigs().isEmpty()) {
                why = "it runs in stages, so it has a formula for each";
            } else {
                var result = new Translation();
                TranslateAlloyToKodkod.execute_command(result, sigs, command, options());
                if (result.primaryVars > 0 && result.file != null) {
                    reply("cnf", command.label, command, expected, result.primaryVars, result.file);
                    return;
                }
                why = "it is trivial, so Alloy decides it without a formula";
            }
        } catch (Exception | VirtualMachineError failure) {
            why = explain(failure);
        }
        reply("skip", "`" + command + "`: " + why);
    }

    static A4Options options() {
        var options = new A4Options();
        options.solver = A4Options.SatSolver.CNF;
        options.symmetry = 0;
        options.tempDirectory = ".";
        return options;
    }

    static class Translation extends A4Reporter {
        int primaryVars;
        String file;

        @Override
        public void solve(int step, int primaryVars, int vars, int clauses) {
            this.primaryVars = primaryVars;
        }

        @Override
        public void resultCNF(String file) {
            this.file = file;
        }
    }

    static String explain(Throwable failure) {
        if (!(failure instanceof Err error)) {
            return failure.toString();
        }
        if (error.pos.equals(Pos.UNKNOWN)) {
            return error.msg;
        }
        Path file = Path.of(error.pos.filename).getFileName();
        return "line " + error.pos.y + " of " + file + ": " + error.msg;
    }

    static void reply(Object... fields) {
        var line = new StringJoiner("\t");
        for (Object field : fields) {
            String text = field.toString().replace(Sources.DOT, ".");
            line.add(text.replaceAll("[\\p{Cc}\\p{Cf}]+", " "));
        }
        REPLIES.println(line);
    }
}
