// Valid programs that between them use most of each language.

import { sample } from "./trials.js";

export const ALM = [
  ...["hello", "peek", "vote", "ballot_box"].map((name) => sample(`${name}.alm`)),
  `entry main
segdef table
equ size,2*(3+1)
bool mask,777
temp n,line(8)
main: save
ldx1 size-1,du
lda table,x1
ana mask,dl
fld =1.5
sta n
aos total
invoke ioa_, =s/^d ^5o ^a ^f/, n, =o17, =s/x/, =-1.5
return
even
table: dec 1,-2,3.5,1d9
oct 17,777
vfd 18/size,o6/77,12/1
aci "text"
zero table,size
bss room,size
use static
total: dec 40
end
`,
];

export const BASIC = [
  ...["guess", "primes"].map((name) => sample(`${name}.basic`)),
  `10 DIM C(3,4),A$(5)
20 DEF FNA(X)=EXP(X)/(X+1)
30 READ A,B$
40 FOR I=1 TO 3 STEP 1: C(I,2)=FNA(I)^2: NEXT I
50 ON A GOTO 60,70
60 GOSUB 90
70 IF B$<>"TWO" THEN 30
80 STOP
90 PRINT A;TAB(20);B$,-C(1,2)*1E3
100 RETURN
110 DATA 1,TWO
120 END
`,
];

export const EXEC_COM = `&command_line off
&- A comment.
&if [equal &1 a] &then &goto last
&else &print &n &q1 &r2 &f1 &ec_name &&
string (x y)&2 [plus 1 [times 2 3]]
&label last
&if [ngreater &n 1] &then &if true &then &print deep
&quit
`;
