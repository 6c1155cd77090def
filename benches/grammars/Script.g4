// A small language for the benchmark of `reduce`.
grammar Script;

program : function* EOF ;
function : 'fn' NAME '(' (NAME (',' NAME)*)? ')' block ;
block : '{' statement* '}' ;
statement
    : 'let' NAME '=' expression ';'
    | 'if' expression block ('else' block)?
    | 'while' expression block
    | 'return' expression? ';'
    | 'break' ';'
    | expression ';'
    ;
expression
    : expression '(' (expression (',' expression)*)? ')'
    | expression '[' expression ']'
    | '-' expression
    | expression ('*' | '/') expression
    | expression ('+' | '-') expression
    | expression ('<' | '==') expression
    | '(' expression ')'
    | '[' (expression (',' expression)*)? ']'
    | NAME
    | NUMBER
    ;

NAME : [a-z] [a-z_0-9]* ;
NUMBER : [0-9]+ ;
BLANK : [ \t\r\n]+ -> skip ;
