using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Pipeline.Tests.Running;

public sealed class ErrorTextTests
{
    private const int Value = 8137;

    [Fact]
    public void No_value_that_an_exception_quotes_is_repeated()
    {
        Action[] slips =
        [
            () => _ = new Dictionary<int, int>()[Value],
            () => _ = new[] { Value, Value }.ToDictionary(value => value),
            () => throw new ArgumentOutOfRangeException(null, Value, "Too large."),
            () => Parallel.For(0, 1, _ => ArgumentOutOfRangeException.ThrowIfGreaterThan(Value, 0)),
        ];

        Assert.All(slips, slip =>
        {
            var error = Record.Exception(slip);
            Assert.Contains($"{Value}", error.Message);
            Assert.DoesNotContain($"{Value}", ErrorText.Message(error) + ErrorText.Trace(error));
        });
    }

    [Fact]
    public void Our_own_message_is_kept_and_the_trace_names_the_cause()
    {
        var error = Record.Exception(
            new Action(() => throw new ArithmeticException("Singular.", new OverflowException()))
        );

        Assert.Equal("Singular.", ErrorText.Message(error));
        Assert.Contains("caused by System.OverflowException", ErrorText.Trace(error));
    }
}
