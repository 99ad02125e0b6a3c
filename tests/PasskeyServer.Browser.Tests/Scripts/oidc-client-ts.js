// A single-page app, with nothing of ours: oidc-client-ts. The popup ends on this same page.
/* global oidc */

const users = new oidc.UserManager({
  ...JSON.parse(document.getElementById('settings').textContent),
  redirect_uri: `${location.origin}/callback`,
  post_logout_redirect_uri: `${location.origin}/callback`,
  scope: 'openid email',
  loadUserInfo: true,
  revokeTokensOnSignout: true,
});

const describe = ({ profile }) => `${profile.sub}, ${profile.email}`;
const actions = {
  enter: async () => `Entered as ${describe(await users.signinPopup())}`,
  renew: async () => `Renewed as ${describe(await users.signinSilent())}`,
  leave: () => users.signoutPopup().then(() => 'Left'),
};

for (const [id, act] of Object.entries(actions)) {
  document.getElementById(id).onclick = async () => (document.querySelector('output').value = await act().catch(String));
}

if (location.pathname === '/callback') {
  await (location.search.includes('code=') ? users.signinPopupCallback() : users.signoutPopupCallback());
}
