# Two halts with no throat, so that their signals stand at the limits. The line has no signals.
#
#  ├─ АП ─ ЧА|НА ─ Л1 ─ Л2 ─ Л3 ─ ЧБ|НБ ─ БП ─ М1 ─ МП ─ 1СП ─┤
#                                                         └──┤
strilka: 1
name: Halts
aspects: 4
timings: {cancel_train: 120, release: 120}
track:
  - {from: stop, to: a, section: АП, length: 600}
  - {from: a, to: l1, section: Л1, length: 600}
  - {from: l1, to: l2, section: Л2, length: 600}
  - {from: l2, to: b, section: Л3, length: 600}
  - {from: b, to: m, section: БП, length: 600}
  - {from: m, to: p, section: МП, length: 50}
  - {from: p, to: 1.toe, section: 1СП, length: 15}
  - {from: 1.plus, to: dock, section: 1СП, length: 90}
  - {from: 1.minus, to: shed, section: 1СП, length: 90}
sections:
  Л1: {kind: block}
  Л2: {kind: block}
  Л3: {kind: block}
  АП: {kind: track}
  БП: {kind: track}
signals:
  ЧА: {kind: exit, at: a, into: Л1}
  НА: {kind: entry, at: a, into: АП}
  ЧБ: {kind: entry, at: b, into: БП}
  НБ: {kind: exit, at: b, into: Л3}
  М1: {kind: shunt, at: m, into: МП}
