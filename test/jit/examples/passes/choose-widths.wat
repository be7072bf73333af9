(func $unit0 (param $0 i32) (param $1 i32) (result i32)
 (local i32 i32 i32 i32 i32 i32)
 (block $exit0
  (loop $layout
   (block $block0
    (local.set $2 (i32.load vm.frame))
    (local.set $3 (i32.add $2 16))
    (local.set $4 (i32.add (i32.load vm.fuel) -1))
    (local.set $5 (i32.add $0 64))
    (br_if $block0 (i32.lt_s $4 0))
    (br_if $block0 (i32.le_u (i32.load vm.frameLimit) $3))
    (br_if $block0 (i32.lt_u (i32.load vm.stackLimit) $5))
    (i32.store vm.fuel $4)
    (local.set $4 (i32.add $0 16))
    (if (i32.lt_s $1 2) (then (call $padArguments $4 $1 2)))
    (i32.store offset=16 $2 $4)
    (i32.store vm.frame $3)
    (local.set $6 0)
    (br_if $exit0 (i32.ne (i32.load offset=24 $0) 5))
    (local.set $6 1)
    (br_if $exit0 (i32.ne (i32.load offset=40 $0) 3))
    (v128.store $0
     (i32x4.replace_lane 2
      (f32x4.mul
       (i32x4.replace_lane 2 (v128.load offset=16 $0) 0)
       (f32x4.splat (f32.demote_f64 (f64.load offset=32 $0))))
      5))
    (i32.store vm.frame $2)
    (br_if $layout (i32.load 8))
    (return 1))
   (return (call $enterCompiledSlowly $0 $1 4))))
 (i32.store offset=4 (i32.load vm.frame) <code of f>)
 (return (call $leaveCompiledCode <unit> $6 0 0))
 (unreachable))
