using System.CommandLine;
using System.Net.Sockets;
using PasskeyServer.Benchmark;
using PasskeyServer.Benchmark.Reports;

var command = Plan.Command();
command.SetAction(async (arguments, cancellation) =>
{
    var (plan, results) = (new Plan(arguments), new Results(Floor.Measure()));
    try
    {
        await Task.Run(new Benchmarks(plan, results, cancellation).RunAsync, cancellation);
        return results.Measurements.Any(measurement => measurement.Failures > 0) ? 1 : 0;
    }
    catch (Exception fault) when (fault is IOException or SocketException or OperationCanceledException)
    {
        await Console.Error.WriteLineAsync($"The benchmark stopped early. {fault.Message}");
        return 1;
    }
    finally
    {
        Report.Print(plan, results);
    }
});

// After Ctrl+C there are servers to stop and folders to remove.
return await command.Parse(args).InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromMinutes(1) });
