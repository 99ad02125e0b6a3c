using System.Reflection;
using Microsoft.EntityFrameworkCore;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

public class PlainSqlTests
{
    // The database fills these in, or only a later change does.
    private static readonly string[] s_leftOut = ["users.state", "events.id", "events.count", "events.last_time"];

    private static readonly Sql s_added = new("SELECT name FROM facts WHERE value = 'added' ORDER BY name");

    [Fact]
    public void Each_plain_table_has_every_column_of_the_model_in_the_order_of_its_values()
    {
        using var db = new SqliteDb();
        var tables = new[] { typeof(Tables), typeof(AppTables) }
            .SelectMany(holder => holder.GetFields(BindingFlags.Public | BindingFlags.Static))
            .Where(field => field.FieldType.IsGenericType).ToList();

        Assert.NotEmpty(tables);
        foreach (var field in tables)
        {
            var entity = db.Model.FindEntityType(field.FieldType.GenericTypeArguments[0])!;
            object Member(string name) => field.FieldType.GetProperty(name)!.GetValue(field.GetValue(null))!;
            var properties = entity.GetProperties().Where(p => !s_leftOut.Contains($"{entity.GetTableName()}.{p.GetColumnName()}"))
                .ToDictionary(property => property.GetColumnName(), property => property.PropertyInfo!);
            var columns = ((string)Member("Columns")).Split(", ");
            Assert.Equal(entity.GetTableName(), Member("Name"));
            Assert.Equal(properties.Keys.Order(), columns.Order());
            foreach (var (index, column) in columns.Index())
            {
                var row = System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(entity.ClrType);
                var before = (object?[])((Delegate)Member("ValuesOf")).DynamicInvoke(row)!;
                properties[column].SetValue(row, SampleOf(properties[column].PropertyType));
                var after = (object?[])((Delegate)Member("ValuesOf")).DynamicInvoke(row)!;
                Assert.Equal([index], Enumerable.Range(0, after.Length).Where(i => !Equals(before[i], after[i])));
            }
        }
    }

    [Theory]
    [BothStores]
    public async Task A_row_tells_empty_from_null_and_from_a_column_that_is_not_there(Store store)
    {
        var database = (await TestServer.SharedAsync(store)).Database;
        async Task<T> ReadAsync<T>(Func<Row, T> read) =>
            Assert.Single(await database.ListAsync(new Sql("SELECT $1, $2, 0, NULL + 1", "", Array.Empty<byte>()), read));
        static Row AtNull(Row row) => (row.Text(), row.Bytes(), row.Number(), row).row;

        Assert.Equal(("", 0, 0L, true), await ReadAsync(row => (row.TextOrNull()!, row.BytesOrNull()!.Length, row.Number(), row.IsNull())));
        await Assert.ThrowsAnyAsync<Exception>(() => ReadAsync(row => AtNull(row).Number()));
        await Assert.ThrowsAnyAsync<Exception>(() => ReadAsync(row => AtNull(row).IsNull() && row.IsNull()));
    }

    [Theory]
    [BothStores]
    public async Task A_refusal_undoes_its_own_steps_and_none_of_those_that_commit_beside_it(Store store)
    {
        var database = (await TestServer.SharedAsync(store)).Database;
        var prefix = $"{Guid.NewGuid()}-";
        Sql Add(string name) => new("INSERT INTO facts (name, value) VALUES ($1, '')", prefix + name);

        var results = await Task.WhenAll(Enumerable.Range(0, 40).Select(i => database.CommitAsync(
            Add($"{i}a"), new Sql("SELECT 1 WHERE $1", i % 2 == 0).OrElse(WriteResult.NotFound), Add($"{i}b"))));

        Assert.Equal(Enumerable.Range(0, 40).Select(i => i % 2 == 0 ? WriteResult.Done : WriteResult.NotFound), results);
        Assert.Equal(
            Enumerable.Range(0, 20).SelectMany(i => new[] { $"{prefix}{i * 2}a", $"{prefix}{i * 2}b" }).Order(),
            (await database.ListAsync(new Sql("SELECT name FROM facts WHERE name LIKE $1", prefix + "%"), row => row.Text())).Order());
    }

    [Theory]
    [BothStores]
    public async Task A_failure_writes_nothing_and_fails_no_other_write(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var database = server.Database;
        static Sql Add(string name) => new("INSERT INTO facts (name, value) VALUES ($1, 'added')", name);
        Task<WriteResult>[] writes = [];

        // While this has SQLite's turn to write, the three gather for one commit.
        await database.ChangeAsync(_ => Task.FromResult(
            writes = [database.CommitAsync(Add("a")), database.CommitAsync(Add("b"), Add("b")), database.CommitAsync(Add("c"))]));

        Assert.NotNull(Database.FaultBehind(await Record.ExceptionAsync(() => writes[1])));
        Assert.Equal([WriteResult.Done, WriteResult.Done], await Task.WhenAll(writes[0], writes[2]));
        Assert.Equal(["a", "c"], await database.ListAsync(s_added, row => row.Text()));
        Assert.Equal(WriteResult.Done, await database.CommitAsync(Add("b")));
    }

    [Fact]
    public async Task A_failure_that_ends_SQLites_transaction_fails_every_write_in_it()
    {
        await using var server = await TestServer.StartAsync();
        var database = server.Database;
        static Sql Add(string name) => new("INSERT OR ROLLBACK INTO facts (name, value) VALUES ($1, 'added')", name);
        Task<WriteResult>[] writes = [];

        await database.ChangeAsync(_ => Task.FromResult(
            writes = [database.CommitAsync(Add("a")), database.CommitAsync(Add("a")), database.CommitAsync(Add("c"))]));

        await Assert.AllAsync(writes, async write => Assert.NotNull(Database.FaultBehind(await Record.ExceptionAsync(() => write))));
        Assert.Empty(await database.ListAsync(s_added, row => row.Text()));
        Assert.Equal(WriteResult.Done, await database.CommitAsync(Add("a")));
    }

    private static object SampleOf(Type type) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        { IsEnum: true } kind => Enum.ToObject(kind, 1),
        var plain => new object[] { "text", new byte[1], new string[1], true, 1L, Guid.NewGuid(), DateTime.UnixEpoch }
            .Single(sample => sample.GetType() == plain),
    };
}
