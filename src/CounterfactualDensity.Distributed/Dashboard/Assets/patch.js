// Makes the children of `shown` like those of `fresh` while keeping the nodes that stay, and with them the focus, the
// selection and what is unfolded.
export function patch(shown, fresh) {
  const ids = new Set([...fresh.children].map(child => child.id));
  [...shown.children].filter(child => child.id && !ids.has(child.id)).forEach(child => child.remove());

  let next = shown.firstChild;
  for (const node of [...fresh.childNodes]) {
    if (next?.nodeName === node.nodeName && next.id === node.id) {
      if (!next.isEqualNode(node)) update(next, node);
      next = next.nextSibling;
    } else {
      shown.insertBefore(node, next);
    }
  }
  while (next?.nextSibling) next.nextSibling.remove();
  next?.remove();
}

function update(shown, fresh) {
  if (shown.nodeType !== Node.ELEMENT_NODE) {
    shown.data = fresh.data;
    return;
  }
  shown.getAttributeNames().filter(name => name !== 'open' && !fresh.hasAttribute(name)).forEach(name => shown.removeAttribute(name));
  for (const { name, value } of fresh.attributes) shown.setAttribute(name, value);
  patch(shown, fresh);
}
