global using AccountStep = (
    PasskeyServer.Core.Account.AccountModel Model, PasskeyServer.Core.Command<PasskeyServer.Core.Account.AccountEvent> Command);
global using AuthStep = (PasskeyServer.Core.Auth.AuthModel Model, PasskeyServer.Core.Command<PasskeyServer.Core.Auth.AuthEvent> Command);
global using RootStep = (PasskeyServer.Core.RootModel Model, PasskeyServer.Core.Command<PasskeyServer.Core.RootEvent> Command);
