# One way only, under four-aspect block. Route signal ЧМ stands 200 m beyond the entry signal,
# shunt signals М2 and М4 stand back to back, and the first block has two sections.
#
#  2ЧН ─ 2 ─ 1ЧН ─ Ч ─ ЧП ─ М2|М4 ─ МП ─ ЧМ ─ 2СП ─ Н1 ─ ІП ─ Ч1 ─ 1СП ─ В1 ─ В2 ─ 8 ─ В3 ─ 6 ─ В4
#                                              └───────── 2П ─ Ч2 ──┘
strilka: 1
name: Route signal
aspects: 4
timings: {cancel_train: 120, release: 120}
track:
  - {from: west, to: w2, section: 2ЧН, length: 600}
  - {from: w2, to: w1, section: 1ЧН, length: 600}
  - {from: w1, to: m, section: ЧП, length: 100}
  - {from: m, to: w0, section: МП, length: 100}
  - {from: w0, to: 2.toe, section: 2СП, length: 15}
  - {from: 2.plus, to: wI, section: 2СП, length: 50}
  - {from: 2.minus, to: wII, section: 2СП, length: 50}
  - {from: wI, to: eI, section: ІП, length: 500}
  - {from: wII, to: eII, section: 2П, length: 500}
  - {from: eI, to: 1.plus, section: 1СП, length: 50}
  - {from: eII, to: 1.minus, section: 1СП, length: 50}
  - {from: 1.toe, to: e0, section: 1СП, length: 15}
  - {from: e0, to: e1, section: В1, length: 300}
  - {from: e1, to: e2, section: В2, length: 300}
  - {from: e2, to: e3, section: В3, length: 600}
  - {from: e3, to: east, section: В4, length: 600}
sections:
  2ЧН: {kind: block}
  1ЧН: {kind: block}
  В1: {kind: block}
  В2: {kind: block}
  В3: {kind: block}
  В4: {kind: block}
  ІП: {kind: track}
  2П: {kind: track}
signals:
  2: {kind: block, at: w2, into: 1ЧН}
  Ч: {kind: entry, at: w1, into: ЧП, shunt: true}
  М2: {kind: shunt, at: m, into: МП}
  М4: {kind: shunt, at: m, into: ЧП}
  ЧМ: {kind: route, at: w0, into: 2СП, shunt: true}
  Н1: {kind: shunt, at: wI, into: 2СП}
  Ч1: {kind: exit, at: eI, into: 1СП, shunt: true}
  Ч2: {kind: exit, at: eII, into: 1СП}
  8: {kind: block, at: e2, into: В3}
  6: {kind: block, at: e3, into: В4}
