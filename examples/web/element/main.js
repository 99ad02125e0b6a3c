const form = document.querySelector('passkey-sign-in');
const signOut = document.querySelector('#sign-out');

form.addEventListener('signedin', ({ detail }) => {
  document.title = `Notes of ${detail.user.displayName}`;
  signOut.hidden = false;
});

signOut.addEventListener('click', async () => {
  await form.client.logout();
  form.reset();
  signOut.hidden = true;
});
