using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Tests.Numerics;

public class BisectionTests
{
    [Fact]
    public void The_first_index_is_found_wherever_it_lies()
    {
        for (var count = 0; count < 12; count++)
        {
            for (var first = 0; first <= count; first++)
                Assert.Equal(first, Bisection.FirstIndex(count, index => index >= first));
        }
    }

    [Fact]
    public void A_jump_is_approached_from_the_side_that_passes()
    {
        Assert.InRange(Bisection.LeastValue(0, 8, halvings: 13, value => value >= Math.PI), Math.PI, Math.PI + 1e-3);
        Assert.Equal(8, Bisection.LeastValue(0, 8, halvings: 13, _ => false));
    }
}
