global using PasskeyServer.Contracts;
global using PasskeyServer.Core.Auth;
global using PasskeyServer.Testing;
global using AuthTest = PasskeyServer.Testing.AppTest<
    PasskeyServer.Core.Auth.AuthEvent, PasskeyServer.Core.Auth.AuthModel, PasskeyServer.Core.Auth.AuthView>;
