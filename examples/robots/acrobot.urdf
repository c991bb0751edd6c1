<?xml version="1.0"?>
<!-- Two rods that hang from a wall, with a motor at each joint. -->
<robot name="acrobot">
  <link name="wall">
    <visual><geometry><box size="0.25 0.1 0.25"/></geometry></visual>
  </link>
  <link name="upper">
    <inertial><origin xyz="0 0 -0.5"/><mass value="1"/><inertia ixx="0.084" iyy="0.084" izz="0.001"/></inertial>
    <visual><origin xyz="0 0 -0.5"/><geometry><cylinder radius="0.04" length="1.08"/></geometry></visual>
  </link>
  <link name="lower">
    <inertial><origin xyz="0 0 -1"/><mass value="1"/><inertia ixx="0.334" iyy="0.334" izz="0.001"/></inertial>
    <visual><origin xyz="0 0 -1"/><geometry><cylinder radius="0.03" length="2.06"/></geometry></visual>
  </link>
  <joint name="shoulder" type="continuous">
    <parent link="wall"/><child link="upper"/><origin xyz="0 -0.1 0"/><axis xyz="0 1 0"/><dynamics damping="0.1"/>
  </joint>
  <joint name="elbow" type="continuous">
    <parent link="upper"/><child link="lower"/><origin xyz="0 -0.08 -1"/><axis xyz="0 1 0"/><dynamics damping="0.1"/>
  </joint>
</robot>
