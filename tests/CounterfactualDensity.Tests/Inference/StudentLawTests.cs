using CounterfactualDensity.Inference;

namespace CounterfactualDensity.Tests.Inference;

public class StudentLawTests
{
    [Fact]
    public void Two_levels_asked_for_in_turn_are_each_searched_for_once()
    {
        var student = new StudentLaw(10);
        student.CriticalValue(0.95);
        student.CriticalValue(0.99);

        // A search allocates, and a remembered value does not.
        var before = GC.GetAllocatedBytesForCurrentThread();
        var narrow = student.CriticalValue(0.95);
        var wide = student.CriticalValue(0.99);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal(0, allocated);
        Assert.Equal(2.228139, narrow, 1e-6);
        Assert.Equal(3.169273, wide, 1e-6);
    }

    [Fact]
    public void The_p_value_is_two_sided() => Assert.Equal(0.05, new StudentLaw(10).PValue(-2.228139), 1e-7);
}
