(func $unit0 (param $0 i32) (param $1 i32) (result i32)
 (local i32 i32 i32 i32 i32 i32 i32 i64 i32 i32)
 (block $exit0
  (loop $layout
   (block $block0
    (block $block1
     (local.set $2 (i32.load vm.frame))
     (local.set $3 (i32.add $2 16))
     (local.set $4 (i32.add (i32.load vm.fuel) -1))
     (local.set $5 (i32.add $0 48))
     (br_if $block0 (i32.lt_s $4 0))
     (br_if $block0 (i32.le_u (i32.load vm.frameLimit) $3))
     (br_if $block0 (i32.lt_u (i32.load vm.stackLimit) $5))
     (i32.store vm.fuel $4)
     (local.set $4 (i32.add $0 16))
     (if (i32.lt_s $1 1) (then (call $padArguments $4 $1 1)))
     (i32.store offset=16 $2 $4)
     (i32.store vm.frame $3)
     (local.set $3 (i32.load offset=16 $0))
     (local.set $10 0)
     (br_if $exit0 (i32.ne (i32.load offset=24 $0) 8))
     (local.set $4 (i32.load offset=12 $3))
     (local.set $5 (i32.load offset=16 $3))
     (local.set $6 (i32.eq (i32.load8_u offset=2 $4) 4))
     (local.set $7 (select $5 (i32.load offset=16 $4) $6))
     (local.set $4 (i32.add $7 (i32.shl (i32.and (i32.load offset=4 <"x">) (i32.load $7)) 5)))
     (local.set $7 (i32.add $4 16))
     (local.set $8
      (select $7
       (i32.add $7 (i32.and (i32.load offset=40 $4) -32))
       (i32.eq (i32.load offset=32 $4) <"x">)))
     (local.set $4
      (select
       (select $8 (i32.add $5 (i32.load $8)) $6)
       ABSENT
       (i32.and
        (i32.eq (i32.load offset=16 $8) <"x">)
        (i32.eq (i32.and (i32.load offset=24 $8) 15) 7))))
     (if (i32.eq (i32.load offset=8 $4) 0)
      (then (local.set $5 (call $tryGetField $3 <"x">)) (local.set $3 $5) (br $block1)))
     (local.set $3 $4))
    (local.set $10 1)
    (br_if $exit0 (i32.eqz $3))
    (local.set $9 (i64.load offset=8 $3))
    (i64.store $0 (i64.load $3))
    (i64.store offset=8 $0 $9)
    (i32.store vm.frame $2)
    (br_if $layout (i32.load 8))
    (return 1))
   (return (call $enterCompiledSlowly $0 $1 3))))
 (i32.store offset=4 (i32.load vm.frame) <code of f>)
 (return (call $leaveCompiledCode <unit> $10 0 0))
 (unreachable))
