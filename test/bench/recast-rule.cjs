// The yardstick: one rule, written the usual way for jscodeshift and printed by recast.
module.exports = ({ source }, { jscodeshift: j }) =>
  j(source)
    .find(j.CallExpression, { callee: { property: { name: 'toBe' }, object: { callee: { name: 'expect' } } } })
    .replaceWith(({ node }) =>
      j.callExpression(j.memberExpression(j.identifier('assert'), j.identifier('strictEqual')), [
        ...node.callee.object.arguments,
        ...node.arguments,
      ]),
    )
    .toSource();
