/** Adds a button to each block of CQL. Without it a click selects a fix whole. */
export const SCRIPT: string = `
for (const block of document.querySelectorAll('.cql')) {
  const button = document.createElement('button');
  button.textContent = 'Copy';
  button.setAttribute('aria-live', 'polite');
  button.addEventListener('click', async () => {
    const code = block.querySelector('code');
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = 'Copied';
    } catch {
      getSelection().selectAllChildren(code);
      button.textContent = document.execCommand('copy') ? 'Copied' : 'Selected';
    }
  });
  button.addEventListener('blur', () => { button.textContent = 'Copy'; });
  block.append(button);
}
`;
