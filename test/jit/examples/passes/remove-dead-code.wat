(func $unit0 (param $0 i32) (param $1 i32) (result i32)
 (local i32 i32 i32 i32 i32 i32 i32)
 (block $exit0
  (block $block0
   (block $block1
    (block $block2
     (block $block3
      (block $block4
       (block $block5
        (local.set $2 (i32.load vm.frame))
        (local.set $3 (i32.add $2 16))
        (local.set $4 (i32.add (i32.load vm.fuel) -1))
        (local.set $5 (i32.add $0 64))
        (br_if $block1 (i32.eqz (i32.le_s 0 $4)))
        (br_if $block2 (i32.eqz (i32.lt_u $3 (i32.load vm.frameLimit))))
        (br_if $block3 (i32.eqz (i32.le_u $5 (i32.load vm.stackLimit))))
        (i32.store vm.fuel $4)
        (local.set $4 (i32.add $0 16))
        (br_if $block5 (i32.eqz (i32.eqz (i32.lt_s $1 2))))
        (br $block4))
       (call $padArguments $4 $1 2))
      (i32.store offset=16 $2 $4)
      (i32.store vm.frame $3)
      (if (i32.eqz (i32.eq (i32.load offset=24 $0) 3)) (then (local.set $6 0) (br $exit0)))
      (if (i32.eqz (i32.eq (i32.load offset=40 $0) 3)) (then (local.set $6 1) (br $exit0)))
      (f64.store $0 (f64.load offset=16 $0))
      (i64.store offset=8 $0 (i64.const 3))
      (i32.store vm.frame $2)
      (return 1))
     (br $block0))
    (br $block0)))
  (local.set $2 (call $enterCompiledSlowly $0 $1 4))
  (return $2))
 (i32.store offset=4 (i32.load vm.frame) <code of f>)
 (local.set $8 (call $leaveCompiledCode <unit> $6 0 0))
 (return $8)
 (unreachable))
