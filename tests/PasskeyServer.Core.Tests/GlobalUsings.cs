global using PasskeyServer.Contracts;
global using PasskeyServer.Core.Account;
global using PasskeyServer.Core.Auth;
global using PasskeyServer.Testing;
global using AuthTest = PasskeyServer.Testing.AppTest<
    PasskeyServer.Core.Auth.AuthEvent, PasskeyServer.Core.Auth.AuthModel, PasskeyServer.Core.Auth.AuthView>;
global using RootTest = PasskeyServer.Testing.AppTest<
    PasskeyServer.Core.RootEvent, PasskeyServer.Core.RootModel, PasskeyServer.Core.RootView>;
