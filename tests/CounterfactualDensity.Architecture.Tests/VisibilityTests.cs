using System.Runtime.CompilerServices;

namespace CounterfactualDensity.Architecture.Tests;

public sealed class VisibilityTests
{
    [Fact]
    public void An_assembly_is_a_friend_only_of_those_that_use_its_internals()
    {
        Project[] all = [.. Project.Product, .. Project.Tests];
        var friendships = all.SelectMany(FriendsOf, (owner, friend) => (Owner: owner, Friend: friend)).ToList();

        Assert.NotEmpty(friendships);
        Expect.None(
            from pair in friendships
            let friend = all.SingleOrDefault(project => project.Module.Assembly.Name.Name == pair.Friend)
            where friend is null || Uses.Between(friend, pair.Owner).TrueForAll(use => use.Used.Definition.IsPublic)
            select $"{pair.Owner.Name} need not be visible to {pair.Friend}"
        );
    }

    [Fact]
    public void No_two_types_share_a_name()
    {
        var types = Project
            .Product.SelectMany(project => project.Types)
            .SelectMany(type => CompiledUses.WithNested(type.Definition));

        Expect.None(
            from type in types
            where Project.IsWritten(type)
            group type.FullName by Project.PlainName(type) into same
            where same.Count() > 1
            select string.Join(" and ", same)
        );
    }

    private static IEnumerable<string> FriendsOf(Project project) =>
        project
            .Module.Assembly.CustomAttributes.Where(attribute =>
                attribute.AttributeType.Name == nameof(InternalsVisibleToAttribute)
            )
            .Select(attribute => (string)attribute.ConstructorArguments[0].Value);
}
