// Requests to the server's Dash callbacks, as promises.
window.navsw ??= {};
navsw.channel = (() => {
  const PATIENCE = 15000;
  const waiting = {};
  let tickets = 0;

  function ask(channel, request) {
    return new Promise((resolve, reject) => {
      const ticket = ++tickets;
      waiting[channel] = { ticket, resolve, reject };
      setTimeout(() => reject({}), PATIENCE);
      dash_clientside.set_props(`${channel}-request`, { data: { ...request, ticket } });
    });
  }

  // Dash's renderer calls this as each callback ends, well or badly.
  function resolved(callback, result) {
    const channel = callback.output?.match(/^(\w+)-reply\.data$/)?.[1];
    const asker = waiting[channel];
    if (!asker || (result.payload && result.payload.inputs[0].value.ticket !== asker.ticket)) return;
    const reply = result.data?.[`${channel}-reply`]?.data;
    if (reply) asker.resolve(reply);
    else asker.reject(result.error ?? {});
  }

  return { ask, resolved };
})();
