// Calls the server's Dash callbacks. Going round the renderer's queue saves two renders for each request,
// and lets a caller hear of a failure.
window.navsw ??= {};
navsw.channel = (() => {
  const PATIENCE = 15000;
  let prefix;

  function address(path) {
    prefix ??= JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix;
    return prefix + path;
  }

  // Rejects with { status, words } if the server refuses, and without a status if it does not answer.
  async function ask(channel, value) {
    const response = await fetch(address("_dash-update-component"), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      signal: AbortSignal.timeout(PATIENCE),
      body: JSON.stringify({
        output: `${channel}-reply.data`,
        outputs: { id: `${channel}-reply`, property: "data" },
        inputs: [{ id: `${channel}-request`, property: "data", value }],
        changedPropIds: [`${channel}-request.data`],
      }),
    });
    if (!response.ok) throw { status: response.status, words: await response.text() };
    return (await response.json()).response[`${channel}-reply`].data;
  }

  return { address, ask };
})();
