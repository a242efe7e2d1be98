import actions from './actions.json' with { type: 'json' }

async function send({ method, path, body }) {
  const headers = body && { 'content-type': 'application/json' }
  const response = await fetch(path, { method, headers, body: JSON.stringify(body), cache: 'no-store' })
  return `${method} ${path} → ${response.status}\n${await response.text()}`
}

for (const action of actions) {
  const button = document.createElement('button')
  button.textContent = action.label
  button.addEventListener('click', async () => {
    document.querySelector('output').value = await send(action).catch(String)
  })
  document.querySelector('nav').append(button)
}
