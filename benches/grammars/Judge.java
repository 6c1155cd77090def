import java.io.File;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.Grammar;

/** For the folders `ours` and `theirs`: prints the share of files that parse, and of parser rules that those reach. */
public class Judge {
    public static void main(String[] arguments) throws Exception {
        Tool tool = new Tool();
        Grammar lexer = tool.loadGrammar(arguments[1]);
        Grammar parser = arguments.length == 2 ? lexer
            : new Grammar(java.nio.file.Files.readString(java.nio.file.Path.of(arguments[2])), (org.antlr.v4.tool.LexerGrammar) lexer);
        LexerInterpreter tokens = lexer.createLexerInterpreter(CharStreams.fromString(""));
        ParserInterpreter reader = parser.createParserInterpreter(new CommonTokenStream(tokens));
        int[] errors = {0};
        for (Recognizer<?, ?> recognizer : List.of(tokens, reader)) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(new BaseErrorListener() {
                @Override
                public void syntaxError(Recognizer<?, ?> source, Object symbol, int line, int column, String message, RecognitionException cause) {
                    errors[0]++;
                }
            });
        }
        for (String folder : List.of("ours", "theirs")) {
            File[] files = new File(folder).listFiles();
            Set<Integer> rules = new HashSet<>();
            int parsing = 0;
            for (File file : files) {
                errors[0] = 0;
                tokens.setInputStream(CharStreams.fromPath(file.toPath()));
                reader.setTokenStream(new CommonTokenStream(tokens));
                ParseTree tree = reader.parse(parser.getRule(arguments[0]).index);
                if (errors[0] == 0) {
                    parsing++;
                    for (ParseTree node : Trees.getDescendants(tree)) {
                        if (node instanceof RuleContext rule) rules.add(rule.getRuleIndex());
                    }
                }
            }
            System.out.println((double) parsing / files.length + " " + (double) rules.size() / parser.rules.size());
        }
    }
}
