# An exit signal, and a block signal at the very limit with two blocks beyond it.
#
#  ├─ ІП ─ Ч1 ─ НП ─ 2 ─ Л1 ─ Л2 ─ Л3
strilka: 1
name: Limit
track:
  - {from: stop, to: e, section: ІП, length: 600}
  - {from: e, to: l0, section: НП, length: 100}
  - {from: l0, to: l1, section: Л1, length: 600}
  - {from: l1, to: l2, section: Л2, length: 600}
  - {from: l2, to: east, section: Л3, length: 600}
sections:
  ІП: {kind: track}
  Л1: {kind: block}
  Л2: {kind: block}
  Л3: {kind: block}
signals:
  Ч1: {kind: exit, at: e, into: НП}
  2: {kind: block, at: l0, into: Л1}
