import { expect, test } from "vitest";
import { atEveryLevel } from "./support.ts";

atEveryLevel("reloading and saving", (start) => {
  test("can take turns", async () => {
    let game = await start(
      `local M, count, RATE = {}, 0, 1
      local config = require("config")
      function M.read() return "nothing" end
      function M.add() count += RATE end
      task.spawn(function() while task.wait(1) do M.add() end end)
      return M`,
      { files: { config: "return { bonus = 0 }" } },
    );
    game.run("S.read = M.read");
    const source = "local n = 0\nwhile task.wait(1) do n += 1 S.n = n end";
    game.vm.spawn(source, { name: "main" });
    const move = async () => {
      const next = await start(undefined, { files: { ...game.files } });
      game.vm.collect();
      next.vm.restore(game.vm.save());
      game = next;
      game.vm.tick(1);
    };

    await move();
    game.edit('"nothing"', "count, config.bonus, RATE", "0, 1", "0, 10");
    await move();
    game.files.config = "return { bonus = 5 }";
    game.vm.reload("config");
    game.vm.reload("main", source.replace("+= 1", "+= 100"));
    await move();
    expect(game.get("S.n, S.read == M.read, S.read()")).toEqual([102, true, 21, 5, 10]);
    expect(game.edit("M.add() end end", "M.add() M.add() end end").unmatched).toEqual([]);
    game.vm.reload("main", source.replace("+= 1", "+= 1000"));
    await move();
    expect(game.get("S.n, (S.read())")).toEqual([1102, 41]);
  });
});

atEveryLevel("coverage", (start) => {
  const source = `local M, count = {}, 0
    function M.add() count += 1 end
    function M.get()
      return count
    end
    print("loaded")
    return M`;
  const callsOf = ({ files }, name) =>
    files
      .filter((file) => file.name === "m")
      .map(({ functions }) => functions.find((own) => own.name === name).count);

  test("counts each version, whether it starts before or after a reload", async () => {
    const game = await start(source);
    game.run("M.add()");
    game.edit("count += 1", "count += 2");
    game.vm.startCoverage();
    expect(game.get("M.get()")).toEqual([1]);
    game.edit("return count", "return count + 1");
    expect(game.get("M.get(), M.get()")).toEqual([2, 2]);
    expect(callsOf(game.vm.stopCoverage(), "get").slice(-2)).toEqual([1, 2]);
    game.edit("+ 1", "+ 2");
    expect([game.get("M.get()"), game.printed()]).toEqual([[3], ["loaded"]]);
  });
});
