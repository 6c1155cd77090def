//! An AST of 600 types: 300 in one recursive group, over 300 that are not recursive.
//!
//! Each row of ten types refers to the next, so that the paths through it are exponentially many.

/// Defines the types, whose root is `N0`, with these derives.
macro_rules! large_ast {
    ($($derive:path),*) => {
        large_ast!(@rows [$($derive),*] node [N0 N1 N2 N3 N4 N5 N6 N7 N8 N9]
            [N0 N1 N2 N3 N4 N5 N6 N7 N8 N9]
            [N10 N11 N12 N13 N14 N15 N16 N17 N18 N19]
            [N20 N21 N22 N23 N24 N25 N26 N27 N28 N29]
            [N30 N31 N32 N33 N34 N35 N36 N37 N38 N39]
            [N40 N41 N42 N43 N44 N45 N46 N47 N48 N49]
            [N50 N51 N52 N53 N54 N55 N56 N57 N58 N59]
            [N60 N61 N62 N63 N64 N65 N66 N67 N68 N69]
            [N70 N71 N72 N73 N74 N75 N76 N77 N78 N79]
            [N80 N81 N82 N83 N84 N85 N86 N87 N88 N89]
            [N90 N91 N92 N93 N94 N95 N96 N97 N98 N99]
            [N100 N101 N102 N103 N104 N105 N106 N107 N108 N109]
            [N110 N111 N112 N113 N114 N115 N116 N117 N118 N119]
            [N120 N121 N122 N123 N124 N125 N126 N127 N128 N129]
            [N130 N131 N132 N133 N134 N135 N136 N137 N138 N139]
            [N140 N141 N142 N143 N144 N145 N146 N147 N148 N149]
            [N150 N151 N152 N153 N154 N155 N156 N157 N158 N159]
            [N160 N161 N162 N163 N164 N165 N166 N167 N168 N169]
            [N170 N171 N172 N173 N174 N175 N176 N177 N178 N179]
            [N180 N181 N182 N183 N184 N185 N186 N187 N188 N189]
            [N190 N191 N192 N193 N194 N195 N196 N197 N198 N199]
            [N200 N201 N202 N203 N204 N205 N206 N207 N208 N209]
            [N210 N211 N212 N213 N214 N215 N216 N217 N218 N219]
            [N220 N221 N222 N223 N224 N225 N226 N227 N228 N229]
            [N230 N231 N232 N233 N234 N235 N236 N237 N238 N239]
            [N240 N241 N242 N243 N244 N245 N246 N247 N248 N249]
            [N250 N251 N252 N253 N254 N255 N256 N257 N258 N259]
            [N260 N261 N262 N263 N264 N265 N266 N267 N268 N269]
            [N270 N271 N272 N273 N274 N275 N276 N277 N278 N279]
            [N280 N281 N282 N283 N284 N285 N286 N287 N288 N289]
            [N290 N291 N292 N293 N294 N295 N296 N297 N298 N299]
        );
        large_ast!(@rows [$($derive),*] data [bool u8 i64 String char u32 bool String u8 i64]
            [D0 D1 D2 D3 D4 D5 D6 D7 D8 D9]
            [D10 D11 D12 D13 D14 D15 D16 D17 D18 D19]
            [D20 D21 D22 D23 D24 D25 D26 D27 D28 D29]
            [D30 D31 D32 D33 D34 D35 D36 D37 D38 D39]
            [D40 D41 D42 D43 D44 D45 D46 D47 D48 D49]
            [D50 D51 D52 D53 D54 D55 D56 D57 D58 D59]
            [D60 D61 D62 D63 D64 D65 D66 D67 D68 D69]
            [D70 D71 D72 D73 D74 D75 D76 D77 D78 D79]
            [D80 D81 D82 D83 D84 D85 D86 D87 D88 D89]
            [D90 D91 D92 D93 D94 D95 D96 D97 D98 D99]
            [D100 D101 D102 D103 D104 D105 D106 D107 D108 D109]
            [D110 D111 D112 D113 D114 D115 D116 D117 D118 D119]
            [D120 D121 D122 D123 D124 D125 D126 D127 D128 D129]
            [D130 D131 D132 D133 D134 D135 D136 D137 D138 D139]
            [D140 D141 D142 D143 D144 D145 D146 D147 D148 D149]
            [D150 D151 D152 D153 D154 D155 D156 D157 D158 D159]
            [D160 D161 D162 D163 D164 D165 D166 D167 D168 D169]
            [D170 D171 D172 D173 D174 D175 D176 D177 D178 D179]
            [D180 D181 D182 D183 D184 D185 D186 D187 D188 D189]
            [D190 D191 D192 D193 D194 D195 D196 D197 D198 D199]
            [D200 D201 D202 D203 D204 D205 D206 D207 D208 D209]
            [D210 D211 D212 D213 D214 D215 D216 D217 D218 D219]
            [D220 D221 D222 D223 D224 D225 D226 D227 D228 D229]
            [D230 D231 D232 D233 D234 D235 D236 D237 D238 D239]
            [D240 D241 D242 D243 D244 D245 D246 D247 D248 D249]
            [D250 D251 D252 D253 D254 D255 D256 D257 D258 D259]
            [D260 D261 D262 D263 D264 D265 D266 D267 D268 D269]
            [D270 D271 D272 D273 D274 D275 D276 D277 D278 D279]
            [D280 D281 D282 D283 D284 D285 D286 D287 D288 D289]
            [D290 D291 D292 D293 D294 D295 D296 D297 D298 D299]
        );
    };
    (@rows $derives:tt $kind:ident $end:tt $row:tt $next:tt $($rest:tt)*) => {
        large_ast!(@$kind $derives $row $next);
        large_ast!(@rows $derives $kind $end $next $($rest)*);
    };
    (@rows $derives:tt $kind:ident $end:tt $row:tt) => {
        large_ast!(@$kind $derives $row $end);
    };
    (@node $derives:tt [$($name:ident)*] [$first:ident $($next:ident)*]) => {
        large_ast!(@nodes $derives [$($name)*] [$first $($next)*] [$($next)* $first] [D0 D1 D2 D3 D4 D5 D6 D7 D8 D9]);
    };
    (@data $derives:tt [$($name:ident)*] [$first:ident $($next:ident)*]) => {
        large_ast!(@datas $derives [$($name)*] [$first $($next)*] [$($next)* $first]);
    };
    (@nodes $derives:tt [$($name:ident)*] [$($left:ident)*] [$($right:ident)*] [$($data:ident)*]) => {$(
        large_ast!(@item $derives enum $name {
            Data($data),
            Pair(Box<$left>, Box<$right>),
            Call { name: String, arguments: Vec<$left>, filter: Option<Box<$name>>, distinct: bool },
        });
    )*};
    (@datas $derives:tt [$($name:ident)*] [$($left:ident)*] [$($right:ident)*]) => {$(
        large_ast!(@item $derives enum $name { Plain, Left(Box<$left>), Both(Option<Box<$right>>, u8) });
    )*};
    (@item [$($derive:path),*] $($item:tt)*) => {
        #[derive($($derive),*)]
        $($item)*
    };
}

pub(crate) use large_ast;
