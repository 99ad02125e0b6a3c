global using Step = (
    PasskeyServer.AdminConsole.ConsoleModel Model, PasskeyServer.Core.Command<PasskeyServer.AdminConsole.ConsoleEvent> Command);
